// Package format reads instances and tours from users' files, and writes results.
//
// It tells a file's format and compression from its content,
// never from its name. Files number nodes from 1; package gtsp numbers them from 0.
package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/labels"
	"github.com/myrmex-gtsp/myrmex/internal/reword"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Options says how to read an instance. The zero value suits most files.
type Options struct {
	// Exact keeps the decimals that TSPLIB's rules would round away, and Round
	// insists on those rules. With neither, a file that they would spoil is refused.
	Exact, Round bool
	// Directed, if set, says whether pairs and links hold one way.
	Directed *bool
	// NoRoute, if set, is the cost that means "no route", such as "-1", or is "none".
	NoRoute string
	// Decimal, if set, is the decimal mark: "." or ",".
	Decimal string
	// Encoding, if set, names that of text which is neither UTF-8 nor marked UTF-16.
	Encoding string
	// Scale, if above 1, multiplies a TSPLIB file's distances before they are rounded, as LKH's SCALE does.
	Scale int
	// IgnoreCase, if set, says whether names that differ only in case or blanks are one.
	IgnoreCase *bool
	// ForbidFrom, if set, forbids every arc that costs this much or more.
	ForbidFrom *float64
	// Fleet goes before what the file says of its vehicles.
	Fleet gtsp.Fleet
	// Format, if set, overrides detection: "tsplib", "glns", "karapetyan", "csv" for any table, or "json".
	Format string

	// Columns gives roles to a table's columns, or to JSON's keys. Each is
	// ROLE=HEADER, such as "cluster=chain". An empty HEADER switches the role off.
	Columns []string
	// Metric, if set, measures between the plane or joint coordinates of a table
	// or JSON: gtsp.Euclidean, gtsp.Manhattan or gtsp.Maximum.
	Metric gtsp.Metric
	// Costs, if set, is the path of a matrix or a list of pairs. It gives the
	// costs between the nodes, which it knows by their ids.
	Costs string
	// Network is like Costs, but lists links, and a cost is the shortest way.
	Network string
	// Second, if set, is read in place of the file that Costs or Network names.
	Second io.Reader

	// Context, if set, ends the reading with an error that wraps its cause. It cannot interrupt a reader that blocks.
	Context context.Context
}

// File is an instance with what its file says about it. Its text is valid
// UTF-8, but is the user's and may hold any character.
type File struct {
	// Name is the name that the file gives the instance, or else the file's own, without its ending.
	Name     string
	Instance *gtsp.Instance
	// NodeLabels and ClusterLabels hold the user's names, or are nil.
	NodeLabels    []string
	ClusterLabels []string
	// Reading says in one line how the file was understood. It is empty where the format leaves no choice.
	Reading string
	// Warnings are about what cannot change a tour or its cost; each begins with the file's name.
	Warnings []string

	// rest holds what else a result takes from the file.
	rest labels.Labels
}

// MarshalLabels encodes the user's names, columns and junctions, to be stored
// beside f.Instance. It returns nil if there are none.
func (f *File) MarshalLabels() ([]byte, error) {
	l := f.rest
	l.Nodes, l.Clusters = f.NodeLabels, f.ClusterLabels
	return labels.Encode(f.Instance, l)
}

// UnmarshalLabels gives f, which has its Instance, what MarshalLabels encoded.
func (f *File) UnmarshalLabels(encoded []byte) (err error) {
	f.rest, err = labels.Decode(f.Instance, encoded)
	f.NodeLabels, f.ClusterLabels = f.rest.Nodes, f.rest.Clusters
	return err
}

// Explain adds what the file says to an error about f.Instance: the user's names for
// its nodes and clusters, and if there is no tour, the cost that was taken for no route.
func (f *File) Explain(err error) error {
	names := map[string][]string{"node": f.NodeLabels, "stroke": f.NodeLabels, "cluster": f.ClusterLabels}
	if none, ok := errors.AsType[*gtsp.InfeasibleError](err); ok && !none.Order && f.rest.StandIn.Cost != 0 {
		explained := *none
		explained.Cause += "; " + f.rest.StandIn.String()
		err = &explained
	}
	return reword.Error(err, func(m gtsp.Mention) gtsp.Mention {
		if m.Index >= 0 && m.Index < len(names[m.Kind]) && !strings.Contains(m.Text, `"`) {
			m.Text = fmt.Sprintf("%s (%q)", m.Text, names[m.Kind][m.Index])
		}
		return m
	})
}

// Error says where and why a file cannot be read.
type Error struct {
	File string
	Line int // from 1; 0 if the cause lies in no one line
	Err  error
}

func (e *Error) Error() string { return text.Located(e.File, e.Line, e.Err.Error()) }

func (e *Error) Unwrap() error { return e.Err }

// public turns a reader's error into an *Error.
func public[T any](found T, err error) (T, error) {
	if placed, ok := errors.AsType[*text.Error](err); ok {
		return found, (*Error)(placed)
	}
	return found, err
}
