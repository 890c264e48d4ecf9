package format

import (
	"context"
	"errors"
	"io"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTour and ReadTourFile let tests see a tour's numbers without an instance.

func ReadTour(r io.Reader, name string) (gtsp.Tour, error) {
	return numbersOf(ReadWrittenTour(context.Background(), r, name))
}

func ReadTourFile(path string) (gtsp.Tour, error) {
	return numbersOf(ReadWrittenTourFile(context.Background(), path))
}

func numbersOf(w *WrittenTour, err error) (gtsp.Tour, error) {
	if err != nil {
		return nil, err
	}
	if w.tour.Nodes == nil {
		return nil, &Error{File: w.tour.File, Err: errors.New("the tour has ids, but no node numbers")}
	}
	return w.tour.Nodes, nil
}
