package gtsp

import (
	"fmt"
	"strconv"
	"strings"
)

// InputError says why a Problem, a Route or a Tour cannot be used.
type InputError struct {
	// Field names the field of the Problem that is at fault, such as "Clusters"
	// or "Matrix", or is "Route" or "Tour". It is empty if no one field is.
	Field string `json:"field,omitempty"`
	Cause string `json:"cause"`
	Subjects
}

func (e *InputError) Error() string { return e.Cause }

// InfeasibleError says that no tour keeps all constraints, or that the search found none.
type InfeasibleError struct {
	Proved bool   `json:"proved"`
	Cause  string `json:"cause"`
	// Order says that the precedences are the obstacle, whatever the costs, and
	// Fixed that the fixed edges are. Routes says that it is any of the constraints of
	// an instance with Routing. Otherwise it is the forbidden arcs.
	Order  bool `json:"order,omitempty"`
	Fixed  bool `json:"fixed,omitempty"`
	Routes bool `json:"routes,omitempty"`
	Subjects
}

func (e *InfeasibleError) Error() string {
	switch {
	case e.Order:
		return "no tour keeps the order of the clusters: " + e.Cause
	case e.Fixed:
		return "no tour keeps the fixed edges: " + e.Cause
	case e.Routes && e.Proved:
		return "no routes keep all constraints (proved): " + e.Cause
	case e.Routes:
		return "no routes that keep all constraints were found (not proved impossible): " + e.Cause
	case e.Proved:
		return "no tour avoids the forbidden arcs (proved): " + e.Cause
	}
	return "no tour that avoids the forbidden arcs was found (not proved impossible): " + e.Cause
}

// Subjects lists what an error's Cause names, in the same order. The lists
// count from 0, however the Cause counts. A stroke is among the Nodes.
type Subjects struct {
	Nodes    []int `json:"nodes,omitempty"`
	Clusters []int `json:"clusters,omitempty"`
	Links    []int `json:"links,omitempty"`
	// Mentions says where the Cause names each, for a caller who has other names or numbers for them.
	Mentions []Mention `json:"mentions,omitempty"`
}

// Mention is a piece of an error's Cause that depends on how things are counted.
type Mention struct {
	// Kind is "node", "stroke", "cluster", "link" or "place". It is empty for a
	// bare number, such as the end of a range.
	Kind  string `json:"kind,omitempty"`
	Index int    `json:"index"` // from 0
	// Text stands in the Cause from the byte At: "node 3", `cluster "glue"`.
	Text string `json:"text"`
	At   int    `json:"at"`
}

// wording is a cause as it is put together.
type wording struct {
	text string
	Subjects
}

func (w *wording) mention(m Mention) {
	m.At = len(w.text)
	w.text, w.Mentions = w.text+m.Text, append(w.Mentions, m)
	switch m.Kind {
	case "node", "stroke":
		w.Nodes = append(w.Nodes, m.Index)
	case "cluster":
		w.Clusters = append(w.Clusters, m.Index)
	case "link":
		w.Links = append(w.Links, m.Index)
	}
}

// word is fmt.Sprintf, but keeps track of the arguments that are a Mention.
// The format must use its arguments in order, and quote the user's text.
func word(format string, args ...any) wording {
	const marker = "\x00" // quoted text cannot hold it
	var mentions []Mention
	plain := make([]any, len(args))
	for i, arg := range args {
		plain[i] = arg
		if m, ok := arg.(Mention); ok {
			mentions, plain[i] = append(mentions, m), marker
		}
	}
	var w wording
	for i, piece := range strings.SplitN(fmt.Sprintf(format, plain...), marker, len(mentions)+1) {
		if i > 0 {
			w.mention(mentions[i-1])
		}
		w.text += piece
	}
	return w
}

func invalid(field, format string, args ...any) error {
	w := word(format, args...)
	return &InputError{Field: field, Cause: w.text, Subjects: w.Subjects}
}

// impossible returns an error that is proved.
func impossible(format string, args ...any) *InfeasibleError {
	w := word(format, args...)
	return &InfeasibleError{Proved: true, Cause: w.text, Subjects: w.Subjects}
}

// numbered mentions a thing by its number from 1.
func numbered(kind string, index int) Mention {
	return Mention{Kind: kind, Index: index, Text: strings.TrimSpace(kind + " " + strconv.Itoa(index+1))}
}

// outOfRange is invalid for a number that is not among the first count. It adds
// to the cause which numbers there are.
func outOfRange(field, kind string, count int, format string, args ...any) error {
	return invalid(field, format+"%ss run from %v to %v", append(args, kind, numbered("", 0), numbered("", count-1))...)
}

func (in *Instance) mentionCluster(c int) Mention {
	m := numbered("cluster", c)
	if c < len(in.names) && in.names[c] != "" {
		m.Text = fmt.Sprintf("cluster %.80q", in.names[c])
	}
	return m
}

func (in *Instance) mentionNode(node int) Mention {
	if in.strokes == nil {
		return numbered("node", node)
	}
	stroke, _ := in.StrokeOf(node)
	return numbered("stroke", stroke)
}
