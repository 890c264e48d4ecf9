// Package plot draws a finished solve as an SVG image.
package plot

import (
	"errors"
	"io"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// Solve is what a plot shows.
type Solve struct {
	Name     string
	Instance *gtsp.Instance
	Result   island.Result
	// Seconds is how long the solve took, and so where the curve ends.
	Seconds float64
}

// Write draws the nodes by cluster with the tour through them, and cost against
// time. An instance without coordinates gets the curve alone.
func Write(w io.Writer, s Solve) error { return errors.New("plot: pending") }
