package tourfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Named is an instance with the user's names, which may be nil.
type Named struct {
	*gtsp.Instance
	NodeLabels, ClusterLabels []string
}

// Laid is what a written tour means in an instance.
type Laid struct {
	Tour gtsp.Tour
	// Reading says how a tour was read that departs from our habits, as by counting from 0.
	Reading, Warnings []string
}

// Lay returns the tour that t means, unverified. A *text.Error says that its names do
// not fit. Strokes whose directions t does not give are drawn in the cheapest ones.
func (in Named) Lay(t *Tour) (Laid, error) {
	m := newMatcher(t, in)
	nodes, err := m.match()
	if err == nil && in.Layout().Strokes == nil && slices.Contains(t.Reversed, true) {
		err = errors.New("the tour has reversed strokes, but the instance has no strokes")
	}
	if err != nil {
		return Laid{}, &text.Error{File: t.File, Err: err}
	}
	laid, nodes := Laid{Reading: m.reading}, in.withEnds(t, nodes)
	if open := in.Route().Open; t.Open != nil && in.isPath(t, nodes) != open {
		shapes := map[bool]string{true: "an open path", false: "a closed tour"}
		laid.warn(t, "it was written as %s, but is used as %s, as the flags or the instance ask", shapes[!open], shapes[open])
	}
	laid.Tour, err = in.Orient(nodes, t.Reversed)
	return laid, err
}

// Check is Lay that also verifies t. A result that was written as a path is checked as one.
func (in Named) Check(t *Tour) (laid Laid, cost float64, err error) {
	laid, err = in.Lay(t)
	if route := in.Route(); err == nil && !route.Open && in.isPath(t, laid.Tour) {
		route.Open = true
		in.Instance, err = in.WithRoute(route)
		if err == nil {
			return in.Check(t)
		}
	}
	if err == nil {
		cost, err = in.Cost(laid.Tour)
	}
	// Other programs round what they state, and a sum of legs has an error of its own.
	if err == nil && t.Cost != nil && math.Abs(*t.Cost-cost) > 1e-6*math.Abs(cost)+1e-9 {
		laid.warn(t, "it states the cost %s; was it solved with other flags, or for another file?", strconv.FormatFloat(*t.Cost, 'f', -1, 64))
	}
	return laid, cost, err
}

// isPath reports whether t was written without a return leg. The last leg in a
// path's table is not empty if its last stop has a cost of its own.
func (in Named) isPath(t *Tour, nodes []int) bool {
	if last := nodes[len(nodes)-1]; t.LastLeg != nil && last < in.Nodes() && in.NodeWeight(last) != 0 && nodes[0] < in.Nodes() {
		own := in.NodeWeight(last)
		return int64(math.Round(*t.LastLeg*in.Scale())) == own && (in.Route().Open || in.Weight(last, nodes[0]) != own)
	}
	return t.Open != nil && *t.Open
}

func (l *Laid) warn(t *Tour, format string, args ...any) {
	l.Warnings = append(l.Warnings, text.Located(t.File, 0, fmt.Sprintf(format, args...)))
}
