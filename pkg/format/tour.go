package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// WrittenTour is a tour with all that its file says about it: its stops' names
// and directions, whether it is a path, and its cost.
type WrittenTour struct {
	// Reading says how File.Tour or File.Check has read a tour that departs from
	// our habits, as by counting from 0. It is otherwise empty.
	Reading string
	tour    *draft.Tour
}

// ReadWrittenTourFile reads the tour at path, as ReadWrittenTour does.
func ReadWrittenTourFile(ctx context.Context, path string) (*WrittenTour, error) {
	return written(text.ReadFile(ctx, path, tourfile.Read))
}

// ReadWrittenTour reads a TSPLIB tour, GLNS's tour file, a Result as JSON or
// CSV, or bare node numbers. Any error is an *Error.
func ReadWrittenTour(ctx context.Context, r io.Reader, name string) (*WrittenTour, error) {
	return written(text.Read(ctx, r, name, tourfile.Read))
}

func written(t *draft.Tour, err error) (*WrittenTour, error) {
	if t, err = public(t, err); err != nil {
		return nil, err
	}
	return &WrittenTour{tour: t}, nil
}

// Tour returns the tour that w means in f, unverified. Where w's ids and
// numbers disagree, the ids count; an *Error says that they do not fit f. Strokes
// whose directions w does not give are drawn in the cheapest ones.
func (f *File) Tour(w *WrittenTour) (t gtsp.Tour, warnings []string, err error) {
	nodes, reading, err := tourfile.Match(w.tour, tourfile.Named{Instance: f.Instance, NodeLabels: f.NodeLabels, ClusterLabels: f.ClusterLabels})
	if err != nil {
		_, err = public(nodes, err)
		return nil, nil, err
	}
	w.Reading = strings.Trim(strings.Join(w.tour.Reading, "; ")+"; "+reading, "; ")
	if open := f.Instance.Route().Open; w.tour.Open != nil && w.isPath(f.Instance, nodes) != open {
		shapes := map[bool]string{true: "an open path", false: "a closed tour"}
		warnings = append(warnings, w.warning("it was written as %s, but is used as %s, as the flags or the instance ask", shapes[!open], shapes[open]))
	}
	if f.Instance.Strokes() == nil && slices.Contains(w.tour.Reversed, true) {
		return nil, nil, &Error{File: w.tour.File, Err: errors.New("the tour has reversed strokes, but the instance has no strokes")}
	}
	t, err = f.Instance.Orient(nodes, w.tour.Reversed)
	return t, warnings, err
}

// Check verifies w and returns its cost. A result that was written as a path is
// checked as one. An error is an *Error, as from Tour, or says why the tour is not valid.
func (f *File) Check(w *WrittenTour) (cost float64, warnings []string, err error) {
	t, warnings, err := f.Tour(w)
	if route := f.Instance.Route(); err == nil && !route.Open && w.isPath(f.Instance, t) {
		path := *f
		route.Open = true
		path.Instance, err = f.Instance.WithRoute(route)
		if err == nil {
			return path.Check(w)
		}
	}
	if err != nil {
		return 0, nil, err
	}
	if cost, err = f.Instance.Cost(t); err != nil {
		return 0, warnings, err
	}
	// Other programs round what they state, and a sum of legs has an error of its own.
	if stated := w.tour.Cost; stated != nil && math.Abs(*stated-cost) > 1e-6*math.Abs(cost)+1e-9 {
		warnings = append(warnings, w.warning("it states the cost %s; was it solved with other flags, or for another file?", strconv.FormatFloat(*stated, 'f', -1, 64)))
	}
	return cost, warnings, nil
}

// isPath reports whether w was written without a return leg. The last leg in a
// path's table is not empty if its last stop has a cost of its own.
func (w *WrittenTour) isPath(in *gtsp.Instance, nodes []int) bool {
	if last := nodes[len(nodes)-1]; w.tour.LastLeg != nil && last < in.Nodes() && in.NodeWeight(last) != 0 && nodes[0] < in.Nodes() {
		own := in.NodeWeight(last)
		return int64(math.Round(*w.tour.LastLeg*in.Scale())) == own && (in.Route().Open || in.Weight(last, nodes[0]) != own)
	}
	return w.tour.Open != nil && *w.tour.Open
}

func (w *WrittenTour) warning(format string, args ...any) string {
	return text.Located(w.tour.File, 0, fmt.Sprintf(format, args...))
}
