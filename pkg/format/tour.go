package format

import (
	"context"
	"io"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTourFile reads the tour at path, as ReadTour does.
func ReadTourFile(path string) (gtsp.Tour, error) {
	return public(text.ReadFile(context.Background(), path, tourfile.Read))
}

// ReadTour reads a TSPLIB tour, a Result as JSON or CSV, or bare node numbers.
// It leaves it to the instance to verify the tour. Any error is an *Error.
func ReadTour(r io.Reader, name string) (gtsp.Tour, error) {
	return public(text.Read(context.Background(), r, name, tourfile.Read))
}
