package format

import (
	"context"
	"io"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTour reads a tour of f from r, which messages call name: a TSPLIB tour, GLNS's
// tour file, VRPLIB's .sol, a Result as JSON or CSV, or bare node numbers. Where its ids and
// numbers disagree, the ids count. [File.Result] verifies it.
func (f *File) ReadTour(r io.Reader, name string) (gtsp.Tour, error) {
	return public(text.Read(context.Background(), text.Dialect{}, r, name, func(src *text.Source) (gtsp.Tour, error) {
		written, err := tourfile.Read(src)
		if err != nil {
			return nil, err
		}
		laid, err := tourfile.Named{Instance: f.Instance, NodeLabels: f.NodeLabels, ClusterLabels: f.ClusterLabels}.Lay(written)
		return laid.Tour, err
	}))
}
