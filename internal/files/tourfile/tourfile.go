// Package tourfile reads tours and results, and finds their stops in an instance.
package tourfile

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Tour is what a tour file says.
type Tour = draft.Tour

// Read reads a TSPLIB tour, GLNS's tour file, VRPLIB's .sol, a result as JSON or CSV, or bare node numbers.
func Read(src *text.Source) (t *Tour, err error) {
	h, isTable := table.FindHeader(src.Head, isResultHeader)
	switch {
	case jsonfile.IsObject(src.Head):
		t = jsonfile.ReadTour(src)
	case IsSolution(src.Head):
		t = readSolution(src)
	case isTable && !bytes.Contains(src.Head, []byte("\nTOUR_SECTION")):
		t = readTable(table.NewReader(src, h), src)
	default:
		t = readList(src)
	}
	if t.Stops() == 0 && !t.Startless {
		src.Fail(0, "the file holds no tour")
	}
	t.File, t.Counted = src.File, t.Open != nil || isTable || t.Routes != nil // only our results say whether they are paths
	tidy(t)
	return t, src.Failure()
}

// listReader reads numbers, with or without lines of keys above them.
type listReader struct {
	*text.Scanner
	draft.Tour
	bracketed bool // the numbers are GLNS's list, after which more keys may follow
}

func readList(src *text.Source) *Tour {
	r := &listReader{Scanner: text.NewScanner(src)}
	r.SplitAt(",[]")
	if !r.AtNumber() {
		r.readKeys()
	}
	var lines []int // of the first three numbers
	line := r.Line
	number, ok := r.Number()
	for ; ok && number != -1; number, ok = r.Number() {
		r.Nodes, line = append(r.Nodes, draft.NodeNumbered(src, r.Line, number)), r.Line
		draft.LimitNodes(src, line, len(r.Nodes))
		if len(lines) < 3 {
			lines = append(lines, line)
		}
	}
	if !ok && r.More() && !bytes.EqualFold(r.Peek(""), []byte("EOF")) && (!r.bracketed || r.Line == line) {
		r.Expected("a node's number")
	}
	// Concorde writes the number of nodes on a line above them, and then ten to a line, from 0.
	if n := len(r.Nodes); n > 3 && lines[0] < lines[1] && lines[1] == lines[2] && r.Nodes[0]+2 == n && r.Nodes[1] == -1 {
		r.Nodes, r.Reading = r.Nodes[1:], []string{"the first line counts the stops"}
	}
	return &r.Tour
}

// readKeys reads up to the first node.
func (r *listReader) readKeys() {
	for r.More() {
		switch key := r.Word(); {
		case key == "TOUR_SECTION", key == "TOUR" && r.openBracket():
			return
		case strings.HasSuffix(key, "_SECTION"):
			r.Fail(r.Line, "found %s before any TOUR_SECTION: this is an instance, not a tour", text.Quote(key))
		case key == "TYPE" || key == "DIMENSION":
			r.Word()
		default:
			r.readRemark(key + " " + strings.ToUpper(r.RestOfLine()))
		}
	}
	r.Fail(1, "this is not a tour: expected a TOUR_SECTION, GLNS's Tour : [...], a result as JSON or CSV, or node numbers alone")
}

// openBracket moves past the bracket of "Tour : [" or "Tour Ordering : [".
func (r *listReader) openBracket() bool {
	line, _, _ := bytes.Cut(r.Rest, []byte("\n"))
	before, _, found := bytes.Cut(line, []byte("["))
	// Julia may print the elements' type before the bracket.
	for _, word := range strings.Fields(strings.ReplaceAll(strings.ToUpper(string(before)), ":", " ")) {
		found = found && (word == "ORDERING" || word == "INT64" || word == "ANY")
	}
	r.bracketed = found
	if found {
		r.Rest = r.Rest[len(before)+1:]
	}
	return found
}

// readRemark notes what a line in upper case says about the tour's shape or cost.
func (r *listReader) readRemark(line string) {
	if shape, ours := strings.CutPrefix(line, "COMMENT FOUND BY MYRMEX ("); ours {
		r.Open = new(strings.HasPrefix(shape, "OPEN"))
	}
	for _, key := range []string{"COMMENT LENGTH", "TOUR COST"} {
		if rest, found := strings.CutPrefix(line, key); found {
			if cost, err := strconv.ParseFloat(strings.TrimLeft(rest, " \t:="), 64); err == nil {
				r.Cost = &cost
			}
		}
	}
}
