package terminal

import "strings"

// Kind says what sort of thing a Message tells.
type Kind string

// The kinds of message. The Console has a method for each but the error.
const (
	KindError   Kind = "error"
	kindNote    Kind = "note"
	kindReadAs  Kind = "read_as"
	kindWarning Kind = "warning"
	// kindProgress is only for programs.
	kindProgress Kind = "progress"
)

var prefixes = map[Kind]string{kindReadAs: "read as: ", kindWarning: "warning: ", KindError: "myrmex: "}

// Message is a line on the console. Only programs get its other fields.
type Message struct {
	Kind Kind   `json:"kind"`
	Text string `json:"text"`
	// File and Line, from 1, say where a fault lies; then Text does not.
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
	// Nodes and Clusters, from 0, are those that Text speaks of.
	Nodes    []int     `json:"nodes,omitempty"`
	Clusters []int     `json:"clusters,omitempty"`
	Progress *Progress `json:"progress,omitempty"`
}

// Progress says where a job, or the runs of a portfolio or a campaign, stand.
type Progress struct {
	Job string `json:"job"`
	// Cost is the best so far, and Iterations are those of its run. With several instances there is none.
	Cost       *float64 `json:"cost"`
	Iterations int      `json:"iterations"`
	Seconds    float64  `json:"seconds"`
	Runs       int      `json:"runs"`
	Ended      int      `json:"ended"`
}

// Advance tells a program of progress, unless the console is silenced.
func (c *Console) Advance(p Progress) {
	if c.forProgram && !c.silenced() {
		c.Tell(Message{Kind: kindProgress, Progress: &p})
	}
}

// Tell writes m: for people, or for a program as one line of JSON.
func (c *Console) Tell(m Message) {
	if !c.forProgram {
		c.draw(Safe(prefixes[m.Kind]+m.Text)+"\n", false)
		return
	}
	var line strings.Builder
	_ = WriteJSON(&line, m) // strings and integers always encode
	c.draw(line.String(), false)
}

// ForProgram reports whether messages are written as JSON.
func (c *Console) ForProgram() bool { return c.forProgram }
