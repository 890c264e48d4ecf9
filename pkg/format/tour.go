package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTourFile reads the tour at path, as ReadTour does.
func ReadTourFile(path string) (gtsp.Tour, error) {
	return withFile(path, func(r io.Reader) (gtsp.Tour, error) { return ReadTour(r, path) })
}

// ReadTour reads a TSPLIB tour, a Result as JSON or CSV, or bare node numbers.
// It drops a first node that is repeated at the end, and leaves it to the
// instance to verify the tour. Any error is an *Error.
func ReadTour(r io.Reader, name string) (gtsp.Tour, error) {
	src, err := newSource(r, name)
	if err != nil {
		return nil, err
	}
	read := readListedTour
	if bytes.HasPrefix(bytes.TrimSpace(src.head), []byte("{")) {
		read = readJSONTour
	}
	tour, err := read(src)
	if err = src.finish(err); err != nil {
		return nil, err
	}
	if len(tour) == 0 {
		return nil, src.errorf(0, "the file holds no tour")
	}
	if last := len(tour) - 1; last > 0 && tour[last] == tour[0] {
		tour = tour[:last]
	}
	return tour, nil
}

// appendNode adds the node that a file calls number.
func appendNode(src *source, line int, tour gtsp.Tour, number float64) (gtsp.Tour, error) {
	node, ok := whole(number)
	switch {
	case !ok || node < 1:
		return nil, src.errorf(line, "%g is not a node: nodes are whole numbers from 1", number)
	case len(tour) > gtsp.MaxNodes:
		return nil, src.errorf(line, "the tour has more nodes than the limit of %d", gtsp.MaxNodes)
	}
	return append(tour, node-1), nil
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
		var err error
		if tour, err = appendNode(src, s.line, tour, number); err != nil {
			return nil, err
		}
	}
}

func skipTourHeader(s *scanner) error {
	if _, length, _ := plainNumber(s.peek("")); length > 0 {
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

func readJSONTour(src *source) (gtsp.Tour, error) {
	var result Result
	if err := json.NewDecoder(src).Decode(&result); err != nil && !errors.Is(err, io.EOF) {
		return nil, src.errorf(0, "%w", err)
	}
	for i := range result.Tour {
		result.Tour[i]--
	}
	return result.Tour, nil
}
