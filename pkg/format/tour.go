package format

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTourFile reads the tour at path, as ReadTour does.
func ReadTourFile(path string) (gtsp.Tour, error) {
	return withFile(path, func(r io.Reader) (gtsp.Tour, error) { return ReadTour(r, path) })
}

// ReadTour reads a TSPLIB tour, a Result as JSON or CSV, or bare node numbers.
// It leaves it to the instance to verify the tour. Any error is an *Error.
func ReadTour(r io.Reader, name string) (gtsp.Tour, error) {
	src, err := newSource(r, name)
	if err != nil {
		return nil, err
	}
	read := readListedTour
	if isJSONObject(src.head) {
		read = readJSONTour
	} else if _, found := findHeader(src.head, hasNodeColumn); found && !bytes.Contains(src.head, []byte("\nTOUR_SECTION")) {
		read = readCSVTour
	}
	tour, err := read(src)
	if err = src.finish(err); err != nil {
		return nil, err
	}
	if len(tour) == 0 {
		return nil, src.errorf(0, "the file holds no tour")
	}
	return tour, nil
}

// nodeNumbered returns the node that a file calls number, in a list that has
// some nodes already.
func nodeNumbered(src *source, line int, number float64, listed int) (int, error) {
	node, ok := whole(number)
	switch {
	case !ok || node < 1:
		return 0, src.errorf(line, "%g is not a node: nodes are whole numbers from 1", number)
	case listed > gtsp.MaxNodes:
		return 0, tooManyNodes(src, line)
	}
	return node - 1, nil
}

func tooManyNodes(src *source, line int) error {
	return src.errorf(line, "there are more nodes than the limit of %d", gtsp.MaxNodes)
}

// readListedTour reads numbers, with or without a TSPLIB header above them.
func readListedTour(src *source) (gtsp.Tour, error) {
	s := newScanner(src)
	for _, c := range []byte(",[]") {
		s.blank[c] = true
	}
	if err := skipTourHeader(s); err != nil {
		return nil, err
	}
	var tour gtsp.Tour
	for {
		number, ok := s.number()
		switch {
		case ok && number == -1, !ok && (!s.more() || bytes.EqualFold(s.peek(""), []byte("EOF"))):
			return tour, nil
		case !ok:
			return nil, s.expected("a node's number")
		}
		node, err := nodeNumbered(src, s.line, number, len(tour))
		if err != nil {
			return nil, err
		}
		tour = append(tour, node)
	}
}

func skipTourHeader(s *scanner) error {
	if s.atNumber() {
		return nil
	}
	for s.more() {
		switch key := s.word(); {
		case key == "TOUR_SECTION":
			return nil
		case strings.HasSuffix(key, "_SECTION"):
			return s.errorf(s.line, "found %s before any TOUR_SECTION: this is an instance, not a tour", quote(key))
		case key == "TYPE" || key == "DIMENSION":
			s.word()
		default:
			s.restOfLine()
		}
	}
	return s.errorf(1, "this is not a tour: expected a TOUR_SECTION, a result as JSON or CSV, or node numbers alone")
}

func readJSONTour(src *source) (tour gtsp.Tour, err error) {
	j := jsonScanner{newScanner(src)}
	err = j.object(func(key string) (err error) {
		if key == "tour" {
			tour, err = j.nodes()
			return err
		}
		return j.skip(0)
	})
	return tour, err
}

func hasNodeColumn(h header) bool { return h.has("node") }

// readCSVTour reads the rows in the file's order, or by their order column if a
// spreadsheet has sorted them since.
func readCSVTour(src *source) (gtsp.Tour, error) {
	h, _ := findHeader(src.head, hasNodeColumn)
	t := newTable(src, h)
	nodeColumn, orderColumn := slices.Index(h.names, "node"), slices.Index(h.names, "order")
	type stop struct {
		order float64
		node  int
	}
	var stops []stop
	err := t.eachRow(func() error {
		number, err := t.number(nodeColumn)
		if err != nil {
			return err
		}
		var s stop
		if s.node, err = nodeNumbered(src, t.line, number, len(stops)); err == nil && orderColumn >= 0 {
			s.order, err = t.number(orderColumn)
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
