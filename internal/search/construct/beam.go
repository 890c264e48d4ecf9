package construct

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// Beam builds tours one cluster at a time, by dynamic programming over the
// clusters visited and the last node. At each length it keeps only the cheapest
// paths, up to its width. It suits instances in which few paths are allowed:
// tight precedence, and arcs that lead only forward in time. It is immutable.
type Beam struct {
	graph      *graph.Graph
	precedence *graph.Precedence
	weight     func(from, to int32) int64
	missing    int64 // arcs of this weight or more are never taken

	words int // in a set of clusters
	// entry is the least weight of an arc into each cluster. Paths are compared
	// by what they pay above it, so none is behind for taking a costly cluster early.
	entry []int64
	// reach holds the set of clusters that can be reached from each node, and then
	// from each cluster. It is nil if no arc is missing, and so are the next two.
	reach []uint64
	// lateness counts the missing arcs from each node. Under time windows it rises with the node's time.
	lateness []int32
	// visits lists each cluster's nodes, earliest first.
	visits [][]visit
}

// NewBeam takes O(n²) time. Weight may differ from the graph's own by amounts
// that add up to the same in every tour.
func NewBeam(ctx context.Context, g *graph.Graph, p *graph.Precedence, weight func(from, to int32) int64, missing int64) (*Beam, error) {
	b := &Beam{graph: g, precedence: p, weight: weight, missing: missing, words: (g.Clusters() + 63) / 64}
	b.entry = slices.Repeat([]int64{missing}, g.Clusters())
	complete := true
	for from := range int32(g.Nodes()) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for c := range int32(g.Clusters()) {
			if !p.MayFollow(g.ClusterOf(from), c) {
				continue
			}
			for to, limit := g.Members(c); to < limit; to++ {
				w := weight(from, to)
				b.entry[c], complete = min(b.entry[c], w), complete && w < missing
			}
		}
	}
	if !complete {
		b.reach = b.findReach()
		b.orderVisits(ctx)
	}
	return b, ctx.Err()
}

// BeamResult is the outcome of a search at one width.
type BeamResult struct {
	// Tour is nil if the search found none.
	Tour graph.Tour
	// Exhaustive says that no path was dropped for want of room, so no tour
	// without missing arcs is better than Tour, or else than the rival.
	Exhaustive bool
	// Steps counts the work; one takes a few nanoseconds.
	Steps int64
}

// maxBeamPaths bounds the width times the clusters, and so the memory.
const maxBeamPaths = 1 << 22

// MaxWidth returns the greatest width that Search may be given.
func (b *Beam) MaxWidth() int { return max(1, min(1<<16, maxBeamPaths/b.graph.Clusters())) }

// Search looks for a tour that is better than the rival, which may be nil. It
// gives up when ctx ends or it has taken maxSteps.
func (b *Beam) Search(ctx context.Context, width int, rival graph.Tour, maxSteps int64) BeamResult {
	return b.search(ctx, width, b.excess(rival), maxSteps, nil)
}

func (b *Beam) search(ctx context.Context, width int, bound, maxSteps int64, g *guide) BeamResult {
	s := beamSearch{Beam: b, width: width, bound: bound, guide: g, groupOf: map[uint64]int32{}}
	s.Exhaustive = true
	s.begin()
	for range b.graph.Clusters() - 1 {
		s.offered, s.cutoff = s.offered[:0], math.Inf(1)
		for i := range s.layer.groups {
			if s.Steps > maxSteps || i%64 == 0 && ctx.Err() != nil {
				return BeamResult{Steps: s.Steps}
			}
			s.extend(int32(i))
		}
		s.advance()
	}
	s.finish()
	return s.BeamResult
}

// excess returns what a tour pays above the entries.
func (b *Beam) excess(t graph.Tour) int64 {
	if t == nil {
		return math.MaxInt64
	}
	var sum int64
	for i, to := range t {
		w := b.weight(t[(i+len(t)-1)%len(t)], to)
		if w >= b.missing {
			return math.MaxInt64
		}
		sum += w - b.entry[b.graph.ClusterOf(to)]
	}
	return sum
}

// step is the end of a path, and the index of the step before it.
type step struct{ node, before int32 }

// beamPath is a path in a layer.
type beamPath struct {
	excess  int64
	node    int32
	step    int32
	sibling int32 // the next path of its group, or -1
}

// beamGroup holds the paths that begin at one node and visit the same clusters.
type beamGroup struct {
	hash    uint64
	first   int32   // the node
	paths   int32   // the first of them
	bias    float64 // what the guide adds for the clusters
	strayed int32   // the stops since it was on one of the guide's known tours
}

// beamLayer holds the paths of one length.
type beamLayer struct {
	paths  []beamPath
	groups []beamGroup
	sets   []uint64 // for each group, the clusters visited and then those that may come next
}

// extension is a path of the next layer, until it is sure of a place there.
type extension struct {
	excess int64
	rank   float64 // the excess, and what the guide adds
	step
	group int32
}

type beamSearch struct {
	*Beam
	BeamResult
	width  int
	guide  *guide  // may be nil
	bound  int64   // the excess at which a path is useless
	cutoff float64 // the rank at which there is no room for it

	steps        []step
	layer, spare beamLayer
	offered      []extension
	keys         []float64
	groupOf      map[uint64]int32
}

func (s *beamSearch) setsOf(l *beamLayer, group int32) (visited, ready []uint64) {
	sets := l.sets[2*s.words*int(group):]
	return sets[:s.words], sets[s.words : 2*s.words]
}

func has(set []uint64, c int32) bool { return set[c>>6]>>(c&63)&1 != 0 }
func put(set []uint64, c int32)      { set[c>>6] |= 1 << (c & 63) }

func hashOf(number int32) uint64 { return uint64(repeatable.NewRandom(0, int(number))) }

// begin makes a layer of the paths of one node.
func (s *beamSearch) begin() {
	s.layer.sets = make([]uint64, 2*s.words)
	_, ready := s.setsOf(&s.layer, 0)
	for _, c := range s.precedence.Firsts() {
		put(ready, c)
		for node, limit := s.graph.Members(c); node < limit; node++ {
			s.offered = append(s.offered, extension{step: step{node, -1}})
		}
	}
	s.layer.groups = []beamGroup{{first: graph.NoNode}}
	s.advance()
}

// extend offers the cheapest way from a group to each node that may come next.
func (s *beamSearch) extend(group int32) {
	visited, ready := s.setsOf(&s.layer, group)
	for i, word := range ready {
		for ; word != 0; word &= word - 1 {
			c := int32(64*i + bits.TrailingZeros64(word))
			if s.reach == nil {
				for node, limit := s.graph.Members(c); node < limit; node++ {
					s.offer(s.cheapestWay(group, node, s.entry[c]), 0)
				}
				continue
			}
			s.Steps++
			if s.reachesRest(int32(s.graph.Nodes())+c, visited) {
				s.extendInTime(group, c, visited)
			}
		}
	}
}

// extendInTime passes over a cluster's nodes that are too late for another
// cluster, and those that are no better than an earlier one.
func (s *beamSearch) extendInTime(group, c int32, visited []uint64) {
	bias := s.guide.biasOf(s.layer.groups[group], c)
	useless := s.bound // the excess at which a node cannot beat the earlier ones
	for _, v := range s.visits[c] {
		s.Steps++
		if v.slack == noSlack || useless == s.bound {
			useless = s.bound
		} else {
			useless = min(s.bound, useless+v.slack)
		}
		if !s.reachesRest(v.node, visited) {
			continue
		}
		if e := s.cheapestWay(group, v.node, s.entry[c]); e.excess < useless {
			useless = e.excess
			s.offer(e, bias+s.guide.delayOf(s.lateness[v.node]))
		}
	}
}

// cheapestWay extends a group's best path for a node. The excess is the bound if there is none.
func (s *beamSearch) cheapestWay(group, node int32, entry int64) extension {
	best := extension{excess: s.bound, step: step{node: node}, group: group}
	for i := s.layer.groups[group].paths; i >= 0; i = s.layer.paths[i].sibling {
		path := &s.layer.paths[i]
		if w := s.weight(path.node, node); w < s.missing && path.excess+w-entry < best.excess {
			best.excess, best.before = path.excess+w-entry, path.step
		}
		s.Steps++
	}
	s.Steps++
	return best
}

func (s *beamSearch) offer(e extension, bias float64) {
	e.rank = float64(e.excess) + bias
	if e.excess < s.bound && e.rank < s.cutoff {
		s.offered = append(s.offered, e)
		if len(s.offered) >= 2*s.width {
			s.narrow()
		}
	}
}

// narrow keeps the cheapest extensions.
func (s *beamSearch) narrow() {
	if len(s.offered) <= s.width {
		return
	}
	s.keys = s.keys[:0]
	for _, e := range s.offered {
		s.keys = append(s.keys, e.rank)
	}
	graph.SplitAtRank(s.keys, s.offered, s.width)
	s.Steps += 5 * int64(len(s.offered))
	s.Exhaustive, s.cutoff = false, math.Inf(-1)
	s.offered = s.offered[:s.width]
	for _, e := range s.offered {
		s.cutoff = max(s.cutoff, e.rank)
	}
}

// advance makes the next layer from the extensions.
func (s *beamSearch) advance() {
	s.narrow()
	next := beamLayer{s.spare.paths[:0], s.spare.groups[:0], s.spare.sets[:0]}
	clear(s.groupOf)
	for _, e := range s.offered {
		i := s.join(&next, e)
		next.paths = append(next.paths, beamPath{e.excess, e.node, int32(len(s.steps)), next.groups[i].paths})
		next.groups[i].paths = int32(len(next.paths) - 1)
		s.steps = append(s.steps, e.step)
	}
	s.Steps += int64(len(s.offered) * (25 + s.words))
	s.layer, s.spare = next, s.layer
}

// join returns the group of the next layer in which an extension belongs.
func (s *beamSearch) join(next *beamLayer, e extension) int32 {
	c, group, added := s.graph.ClusterOf(e.node), s.layer.groups[e.group], int32(len(next.groups))
	group.hash ^= hashOf(c)
	if group.first == graph.NoNode {
		group.first, group.hash = e.node, group.hash^hashOf(^e.node)
	}
	next.sets = append(next.sets, s.layer.sets[2*s.words*int(e.group):][:2*s.words]...)
	visited, ready := s.setsOf(next, added)
	put(visited, c)
	if i, found := s.groupOf[group.hash]; found && next.groups[i].first == group.first {
		if same, _ := s.setsOf(next, i); slices.Equal(same, visited) {
			next.sets = next.sets[:len(next.sets)-2*s.words]
			return i
		}
	}
	ready[c>>6] &^= 1 << (c & 63)
	for _, successor := range s.precedence.After[c] {
		if !slices.ContainsFunc(s.precedence.Before[successor], func(p int32) bool { return !has(visited, p) }) {
			put(ready, successor)
		}
	}
	s.Steps += 2 * int64(len(s.precedence.After[c]))
	if s.guide != nil {
		group.bias += s.guide.clusters[c]
		group.strayed++
		if s.guide.known[group.hash] {
			group.strayed = 0
		}
	}
	group.paths, s.groupOf[group.hash] = -1, added
	next.groups = append(next.groups, group)
	return added
}

// finish closes the paths of the last layer, and traces the best one back.
func (s *beamSearch) finish() {
	best := extension{excess: s.bound, step: step{before: -1}}
	for i, group := range s.layer.groups {
		if e := s.cheapestWay(int32(i), group.first, s.entry[s.graph.ClusterOf(group.first)]); e.excess < best.excess {
			best = e
		}
	}
	for i := best.before; i >= 0; i = s.steps[i].before {
		s.Tour = append(s.Tour, s.steps[i].node)
	}
	slices.Reverse(s.Tour)
}
