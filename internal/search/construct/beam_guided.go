package construct

import (
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// guide changes which paths a beam keeps. Under wide time windows the cheapest
// paths are those that are late, or have put off a costly cluster, and all of
// them die. No one guide suits all windows, so each search draws its own.
// Its methods accept nil.
type guide struct {
	// clusters is added for each cluster visited. It rises with the time at which the cluster is due.
	clusters []float64
	// delay is added for each unit of the last node's lateness.
	delay float64
	// known holds the hashes of the groups that known tours pass through, and
	// favour is taken off their paths. So the beam can leave such a tour anywhere,
	// and go on along any of them wherever it has visited the same clusters.
	known  map[uint64]bool
	favour float64
	// drift is added for each stop since a path left the known tours, to make room for those that leave later.
	drift float64
}

// biasOf returns what is added to a group's paths when they go on to a cluster.
func (g *guide) biasOf(group beamGroup, c int32) float64 {
	if g == nil {
		return 0
	}
	if g.known[group.hash^hashOf(c)] {
		return group.bias + g.clusters[c] - g.favour
	}
	return group.bias + g.clusters[c] + float64(g.drift*float64(group.strayed))
}

func (g *guide) delayOf(lateness int32) float64 {
	if g == nil {
		return 0
	}
	return float64(g.delay * float64(lateness))
}

// Guided is a series of guided searches, between two calls of Improve. The zero value is a new one.
type Guided struct {
	// Current is the tour that the searches improve. Once too many in a row have
	// been Failures, it is merged with the best, and another of the Rounds begins.
	Current  graph.Tour `json:"current"`
	Failures int        `json:"failures"`
	Rounds   int        `json:"rounds"`
}

const (
	mostFailures = 4
	// The width is firstWidth in the first round, and grows with each.
	firstWidth, widthGrowth = 40, 1.12
)

// Improve runs guided searches until they have taken so many steps. It is for a
// beam that LeadsForward. The result's tour is nil unless it has no missing arc
// and is better than best, which may be nil.
func (b *Beam) Improve(ctx context.Context, s *Guided, random *repeatable.Random, best graph.Tour, steps int64) (result BeamResult) {
	const mostRounds = 100 // beyond which the width grows no more
	search := func(g *guide, rival graph.Tour) graph.Tour {
		width := min(firstWidth*repeatable.Pow(widthGrowth, float64(max(0, min(s.Rounds, mostRounds)))), float64(b.MaxWidth()))
		found := b.search(ctx, int(width), b.excess(rival), math.MaxInt64, g)
		result.Steps += found.Steps
		if b.excess(found.Tour) < b.excess(best) {
			best, result.Tour = found.Tour, found.Tour
		}
		return found.Tour
	}
	best, s.Current = b.fromDepot(best), b.fromDepot(s.Current)
	for result.Steps < steps && ctx.Err() == nil {
		var found graph.Tour
		switch {
		case s.Failures >= mostFailures:
			if s.Current != nil && best != nil && !slices.Equal(s.Current, best) {
				search(b.guideAlong(random, best, s.Current), best)
			}
			// Rounds on the best tour take turns with rounds on a new one.
			*s = Guided{Rounds: s.Rounds + 1}
			if s.Rounds%2 == 1 {
				s.Current = best
			}
			continue
		case s.Current == nil:
			found = search(b.guideByDeadlines(random), nil)
		default:
			found = search(b.guideAlong(random, s.Current), s.Current)
		}
		s.Failures++
		if found != nil {
			s.Current, s.Failures = found, 0
		}
	}
	return result
}

// fromDepot turns a tour so that it begins where the beam's do. It returns nil
// for one that the beam cannot make.
func (b *Beam) fromDepot(t graph.Tour) graph.Tour {
	at := slices.IndexFunc(t, func(node int32) bool { return len(b.precedence.Before[b.graph.ClusterOf(node)]) == 0 })
	if at < 0 || b.excess(t) == math.MaxInt64 {
		return nil
	}
	t = slices.Concat(t[at:], t[:at])
	if !b.precedence.KeptBy(b.graph, t) {
		return nil
	}
	return t
}

// between draws a number whose logarithm is spread evenly.
func between(random *repeatable.Random, low, high float64) float64 {
	return float64(low * repeatable.Pow(high/low, random.Float()))
}

// stopsPerLateness converts lateness into places in a tour.
func (b *Beam) stopsPerLateness() float64 {
	return float64(b.graph.Clusters()) / float64(b.graph.Nodes())
}

// guideByDeadlines favours paths that are early, and have visited the clusters whose windows close first.
func (b *Beam) guideByDeadlines(random *repeatable.Random) *guide {
	unit := b.typicalArc(random) * b.stopsPerLateness()
	g, urgency := &guide{delay: unit * between(random, 0.3, 10)}, unit*between(random, 0.002, 0.3)
	for _, visits := range b.visits {
		g.clusters = append(g.clusters, urgency*float64(b.lateness[visits[len(visits)-1].node]))
	}
	return g
}

// typicalArc returns the median excess of a sample of the allowed arcs.
func (b *Beam) typicalArc(random *repeatable.Random) float64 {
	const samples = 200
	excesses := []int64{1}
	for range samples {
		from, to := int32(random.Below(b.graph.Nodes())), int32(random.Below(b.graph.Nodes()))
		if w := b.weight(from, to); w < b.missing && w > b.entry[b.graph.ClusterOf(to)] {
			excesses = append(excesses, w-b.entry[b.graph.ClusterOf(to)])
		}
	}
	slices.Sort(excesses)
	return float64(excesses[len(excesses)/2])
}

// guideAlong keeps some tours in the beam. It favours paths that stay near the
// first one's order, and have visited the clusters that are costly in it.
func (b *Beam) guideAlong(random *repeatable.Random, tours ...graph.Tour) *guide {
	t := tours[0]
	unit := max(1, float64(b.excess(t))/float64(len(t)))
	g := &guide{
		clusters: make([]float64, len(t)), known: map[uint64]bool{}, favour: float64(unit * float64(len(t)*len(t))),
		drift: unit * between(random, 0.02, 1),
		delay: unit * b.stopsPerLateness() * between(random, 0.05, 2),
	}
	urgency, prize, noise := unit*between(random, 0.001, 0.2), random.Float(), unit*random.Float()
	for i, node := range t {
		c := b.graph.ClusterOf(node)
		around := float64(b.weight(t[(i+len(t)-1)%len(t)], node) + b.weight(node, t[(i+1)%len(t)]) - 2*b.entry[c])
		g.clusters[c] = float64(urgency*float64(i)) - float64(prize*around) + float64(noise*random.Float())
	}
	for _, tour := range tours {
		hash := hashOf(^tour[0])
		for _, node := range tour {
			hash ^= hashOf(b.graph.ClusterOf(node))
			g.known[hash] = true
		}
	}
	return g
}
