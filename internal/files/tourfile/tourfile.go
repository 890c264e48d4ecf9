// Package tourfile reads tours and results.
package tourfile

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Read reads a TSPLIB tour, a result as JSON or CSV, or bare node numbers.
func Read(src *text.Source) (gtsp.Tour, error) {
	read := readListedTour
	if jsonfile.IsObject(src.Head) {
		read = jsonfile.ReadTour
	} else if _, found := table.FindHeader(src.Head, hasNodeColumn); found && !bytes.Contains(src.Head, []byte("\nTOUR_SECTION")) {
		read = readCSVTour
	}
	tour, err := read(src)
	if err != nil {
		return nil, err
	}
	if len(tour) == 0 {
		return nil, src.Errorf(0, "the file holds no tour")
	}
	return tour, nil
}

// readListedTour reads numbers, with or without a TSPLIB header above them.
func readListedTour(src *text.Source) (gtsp.Tour, error) {
	s := text.NewScanner(src)
	s.SplitAt(",[]")
	if err := skipTourHeader(s); err != nil {
		return nil, err
	}
	var tour gtsp.Tour
	for {
		number, ok := s.Number()
		switch {
		case ok && number == -1, !ok && (!s.More() || bytes.EqualFold(s.Peek(""), []byte("EOF"))):
			return tour, nil
		case !ok:
			return nil, s.Expected("a node's number")
		}
		node, err := draft.NodeNumbered(src, s.Line, number, len(tour))
		if err != nil {
			return nil, err
		}
		tour = append(tour, node)
	}
}

func skipTourHeader(s *text.Scanner) error {
	if s.AtNumber() {
		return nil
	}
	for s.More() {
		switch key := s.Word(); {
		case key == "TOUR_SECTION":
			return nil
		case strings.HasSuffix(key, "_SECTION"):
			return s.Errorf(s.Line, "found %s before any TOUR_SECTION: this is an instance, not a tour", text.Quote(key))
		case key == "TYPE" || key == "DIMENSION":
			s.Word()
		default:
			s.RestOfLine()
		}
	}
	return s.Errorf(1, "this is not a tour: expected a TOUR_SECTION, a result as JSON or CSV, or node numbers alone")
}

func hasNodeColumn(h table.Header) bool { return h.Column("node") >= 0 }

// readCSVTour reads the rows in the file's order, or by their order column if a
// spreadsheet has sorted them since.
func readCSVTour(src *text.Source) (gtsp.Tour, error) {
	h, _ := table.FindHeader(src.Head, hasNodeColumn)
	t := table.NewReader(src, h)
	nodeColumn, orderColumn := h.Column("node"), h.Column("order")
	type stop struct {
		order float64
		node  int
	}
	var stops []stop
	err := t.Each(func() error {
		number, err := t.Number(nodeColumn)
		if err != nil {
			return err
		}
		var s stop
		if s.node, err = draft.NodeNumbered(src, t.Line, number, len(stops)); err == nil && orderColumn >= 0 {
			s.order, err = t.Number(orderColumn)
		}
		stops = append(stops, s)
		return err
	})
	slices.SortStableFunc(stops, func(a, b stop) int { return cmp.Compare(a.order, b.order) })
	tour := make(gtsp.Tour, len(stops))
	for i, s := range stops {
		tour[i] = s.node
	}
	return tour, err
}
