package tourfile

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// mostAdded bounds the clusters that a repair adds, since each costs a pass over the tour.
const mostAdded = 1000

// Fit returns a valid tour to start a search from. If t is of an instance that has since gained
// or lost a few clusters, it is repaired, and the note says how.
func (in Named) Fit(t *Tour) (laid Laid, note string, err error) {
	laid, err = in.Lay(t)
	if err == nil {
		_, err = in.Score(laid.Tour)
	}
	if in.Routing() != nil {
		return in.fitRoutes(t, laid, err)
	} else if err == nil {
		return laid, "", nil
	}
	kept := in.survivors(t)
	dropped, missing := t.Stops()-len(kept), in.unserved(kept)
	if dropped+len(missing) == 0 || dropped > len(kept) || len(missing) > min(in.Clusters()/2, mostAdded) {
		return Laid{}, "", err
	}
	repaired := complete(in.Instance, kept)
	if _, invalid := in.Score(repaired); invalid != nil {
		return Laid{}, "", fmt.Errorf("%w, and a repair fails: %w", err, invalid)
	}
	note = fmt.Sprintf("kept %s, dropped %d and added %d", english.Plural(len(kept), "stop", ""), dropped, len(repaired)-len(kept))
	return Laid{Tour: repaired}, note, nil
}

// fitRoutes only drops the stops that are gone, if the routes as laid were refused. The search adds those that are missing.
func (in Named) fitRoutes(t *Tour, laid Laid, refusal error) (_ Laid, note string, err error) {
	dropped := 0
	if refusal != nil {
		if laid.Tour, dropped = in.survivingRoutes(t); dropped == 0 || dropped > len(laid.Tour) {
			return Laid{}, "", refusal
		}
		if _, invalid := in.Score(laid.Tour); invalid != nil {
			return Laid{}, "", fmt.Errorf("%w, and a repair fails: %w", refusal, invalid)
		}
	}
	missing := slices.DeleteFunc(in.Skipped(laid.Tour), func(c int) bool { return in.Routing().Prizes[c] != gtsp.Forbidden })
	if dropped+len(missing) > 0 {
		note = fmt.Sprintf("dropped %s, and the search adds %d", english.Plural(dropped, "stop", ""), len(missing))
	}
	return laid, note, nil
}

// survivingRoutes goes by names alone.
func (in Named) survivingRoutes(t *Tour) (kept gtsp.Tour, dropped int) {
	m, shape := newMatcher(t, in), in.Route()
	if m.checkLengths() != nil || m.ids == nil && m.clusters == nil || shape.Start == nil {
		return nil, 0
	}
	left, served, starts := &Tour{Startless: true}, map[int]bool{}, 0
	for stop := range t.Stops() {
		switch node, found := m.survivor(stop); {
		case found && node == *shape.Start:
			starts++
		case found && shape.End != nil && node == *shape.End:
		case !found || served[in.ClusterOf(node)]:
			dropped++
		default:
			route := starts
			if t.Routes != nil {
				route = t.Routes[stop]
			}
			served[in.ClusterOf(node)] = true
			left.Nodes, left.Routes = append(left.Nodes, node), append(left.Routes, route)
		}
	}
	return in.withEnds(left, left.Nodes), dropped
}

// survivors returns the stops of t that the instance still has and needs. Bare numbers count only
// in a result of ours, and only while they meet no cluster twice: else they may have shifted.
func (in Named) survivors(t *Tour) gtsp.Tour {
	m := newMatcher(t, in)
	byName := m.ids != nil || m.clusters != nil
	if m.checkLengths() != nil || !byName && (t.Open == nil || t.Nodes == nil) {
		return nil
	}
	var (
		nodes    []int
		reversed []bool
	)
	served := make([]bool, in.Clusters())
	for stop := range t.Stops() {
		node, found := m.survivor(stop)
		if !found || !slices.Contains(in.Choices(in.ClusterOf(node)), node) {
			continue
		}
		if !slices.ContainsFunc(in.ClustersOf(node), func(c int) bool { return !served[c] }) {
			if !byName && !in.Summary().Overlaps {
				return nil
			}
			continue
		}
		for _, c := range in.ClustersOf(node) {
			served[c] = true
		}
		nodes = append(nodes, node)
		if stop < len(t.Reversed) {
			reversed = append(reversed, t.Reversed[stop])
		}
	}
	if kept, err := in.Orient(nodes, reversed); err == nil {
		return kept
	}
	kept, _ := in.Orient(nodes, nil) // a stroke has become one-way
	return kept
}

// survivor returns the node that a stop's names fit, or without names, its number.
func (m *matcher) survivor(stop int) (node int, found bool) {
	number := -1
	if m.t.Nodes != nil {
		number = m.t.Nodes[stop]
	}
	if m.ids == nil && m.clusters == nil {
		if number < 0 || number >= m.Nodes() {
			return 0, false
		}
		_, isBackwards := m.StrokeOf(number)
		return number, !isBackwards
	}
	switch fitting := m.candidates(stop); {
	case len(fitting) == 0:
		return 0, false
	case slices.Contains(fitting, number):
		return number, true
	default:
		return fitting[0], true
	}
}

func (in Named) unserved(t gtsp.Tour) (clusters []int) {
	served := make([]bool, in.Clusters())
	for _, node := range t {
		for _, c := range in.ClustersOf(node) {
			served[c] = true
		}
	}
	for c := range served {
		if !served[c] {
			clusters = append(clusters, c)
		}
	}
	return clusters
}
