// Package format reads instances and tours from users' files, and writes results.
//
// It tells a file's format, compression and text encoding from its content,
// never from its name. Files number nodes from 1; package gtsp numbers them from 0.
package format

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Format names a way to write an instance. The zero value asks for detection.
type Format string

// The formats of instances.
const (
	TSPLIB     Format = "tsplib"     // TSPLIB and GTSPLIB
	GLNS       Format = "glns"       // N: and M:, then cluster lines that start with their number
	Karapetyan Format = "karapetyan" // N: and M:, then cluster lines that start with their size
	CSV        Format = "csv"        // any table: points, strokes, pairs or a matrix, also as TSV
	JSON       Format = "json"       // also records, GeoJSON and a routing service's table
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
	// Format, if set, overrides detection.
	Format Format

	// Columns, if set, says which columns of a table, or keys of JSON, have which role.
	Columns *Columns
	// Metric, if set, measures between the plane or joint coordinates of a table
	// or JSON: gtsp.Euclidean, gtsp.Manhattan or gtsp.Maximum.
	Metric gtsp.Metric
	// Costs, if set, is the path of a matrix or a list of pairs. It gives the
	// costs between the nodes, which it knows by their ids.
	Costs string
	// Network is like Costs, but lists links, and a cost is the shortest way.
	Network string

	// Context, if set, ends the reading with an error that wraps its cause. It cannot interrupt a reader that blocks.
	Context context.Context
}

// Columns gives columns their roles. The zero value leaves that to their names.
// It is a flag.Value.
type Columns struct{ byRole map[shape.Role]string }

// Set takes ROLE=HEADER, such as "cluster=chain". An empty HEADER switches the role off.
func (c *Columns) Set(assignment string) error {
	name, header, found := strings.Cut(assignment, "=")
	if !found {
		return errors.New("write ROLE=HEADER, such as cluster=chain")
	}
	role, err := shape.ParseRole(name)
	if err != nil {
		return err
	}
	header = strings.TrimSpace(header)
	if earlier, twice := c.byRole[role]; twice && earlier != header {
		return fmt.Errorf("the role %s already has the column %q", role, earlier)
	}
	if c.byRole == nil {
		c.byRole = map[shape.Role]string{}
	}
	c.byRole[role] = header
	return nil
}

func (c *Columns) String() string {
	var assignments []string
	for role, header := range c.byRole {
		assignments = append(assignments, string(role)+"="+header)
	}
	slices.Sort(assignments)
	return strings.Join(assignments, " ")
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

	others *table.Records // by node, or by stroke
	// network is that of Options.Network, whose places have the names in junctions, if any.
	network   *gtsp.Network
	junctions []string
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
