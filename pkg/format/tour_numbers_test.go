package format

import (
	"context"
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
	return w.tour.Nodes, nil
}
