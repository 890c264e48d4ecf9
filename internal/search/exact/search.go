package exact

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// state is what paths must have in common to be compared.
type state struct {
	covered    set
	home, node int32
}

type path struct {
	state
	visited set // of the tracked nodes
	length  int64
	least   int64 // of a cycle that begins so; never if another path is better
	before  int32 // in steps
	rival   int32 // the previous path of the same state in its layer, or none
}

const none = -1

// step is a path that was extended.
type step struct{ node, before int32 }

// layer holds the paths that cover equally many clusters.
type layer struct {
	paths   []path
	latest  map[state]int32
	waiting []int32
	cutoff  int64 // the least at which there is no room for a path
}

// search is one pass of dynamic programming over the states. It drops the paths that the
// bound rules out, and in each layer all but the most promising, up to its width.
type search struct {
	*solver
	width  int
	layers []layer
	steps  []step
	keys   []float64

	length     int64 // of the shortest cycle
	last       int32 // its last step, or none if that cycle was known before
	useful     int64 // the most that a better cycle can weigh
	exhaustive bool  // no path was dropped for want of room
}

// search looks for a cycle that is shorter than the best. It may repeat nodes that are not tracked.
func (s *solver) search(width int) (walk []int32, length int64, exhaustive bool) {
	pass := search{solver: s, width: width, layers: make([]layer, s.all.size()+1), last: none, useful: s.toBeat(s.bestLength), exhaustive: true}
	for i := range pass.layers {
		pass.layers[i] = layer{latest: map[state]int32{}, cutoff: never}
	}
	for _, home := range s.homes {
		least := s.bound.after(0, home)[home] - s.rebatesLeft(0)
		pass.offer(path{state: state{s.covers[home], home, home}, visited: s.bitOf[home], least: least, before: none})
	}
	for i := range pass.layers {
		// A step to a tracked node may stay in the layer.
		for l := &pass.layers[i]; len(l.waiting) > 0 && s.left > 0; {
			pass.narrow(l)
			waiting := l.waiting
			l.waiting = nil
			for _, at := range waiting {
				if p := l.paths[at]; p.least <= pass.useful && s.spend(stepsForArc*s.nodes()) {
					pass.extend(p)
				}
			}
		}
		pass.layers[i] = layer{}
	}
	return pass.walk(), pass.length, pass.exhaustive && s.left > 0
}

func (s *search) extend(p path) {
	at, lengths := int32(len(s.steps)), s.ways.lengths[p.node]
	s.steps = append(s.steps, step{p.node, p.before})
	if length := p.length + lengths[p.home]; p.covered == s.all && length <= s.useful && lengths[p.home] < beyondAnyTour {
		s.length, s.last, s.useful = length, at, s.toBeat(length)
	}
	first, limit := int32(0), int32(s.nodes())
	if mate := s.graph.Mate(p.node); mate != graph.NoNode && s.covers[mate]&^p.covered != 0 {
		first, limit = mate, mate+1
	}
	rests, sure := s.bound.after(p.covered, p.home), p.length-s.rebatesLeft(p.visited)
	for node := first; node < limit; node++ {
		least := sure + lengths[node] + rests[node]
		if least > s.useful || max(lengths[node], rests[node]) >= beyondAnyTour {
			continue
		}
		if bit := s.bitOf[node]; bit&p.visited == 0 && (bit != 0 || s.covers[node]&^p.covered != 0) {
			s.offer(path{state: state{p.covered | s.covers[node], p.home, node}, visited: p.visited | bit, length: p.length + lengths[node], least: least, before: at})
		}
	}
}

// beats reports whether p can go on wherever another path of its state can, at no more cost.
func (p *path) beats(other *path) bool {
	return p.length <= other.length && p.visited&^other.visited == 0
}

func (s *search) offer(p path) {
	l := &s.layers[p.covered.size()]
	if p.least >= l.cutoff {
		return
	}
	s.left -= stepsForPath
	p.rival = none
	if latest, found := l.latest[p.state]; found {
		p.rival = latest
	}
	for at := p.rival; at != none; at = l.paths[at].rival {
		s.left -= stepsForArc
		if rival := &l.paths[at]; rival.beats(&p) {
			return
		} else if p.beats(rival) {
			rival.least = never
		}
	}
	at := int32(len(l.paths))
	l.latest[p.state], l.paths, l.waiting = at, append(l.paths, p), append(l.waiting, at)
	s.left -= stepsForPath
	if len(l.waiting) >= 2*s.width {
		s.narrow(l)
	}
}

// narrow leaves only the most promising paths waiting.
func (s *search) narrow(l *layer) {
	s.left -= stepsForArc * len(l.waiting)
	l.waiting = slices.DeleteFunc(l.waiting, func(at int32) bool { return l.paths[at].least > s.useful })
	if len(l.waiting) <= s.width {
		return
	}
	s.keys = s.keys[:0]
	for _, at := range l.waiting {
		s.keys = append(s.keys, float64(l.paths[at].least))
	}
	graph.SplitAtRank(s.keys, l.waiting, s.width)
	l.cutoff, l.waiting, s.exhaustive = l.paths[l.waiting[s.width]].least, l.waiting[:s.width], false
}

// walk returns the cycle that was found, from its home and with all nodes on the way, or nil.
func (s *search) walk() (walk []int32) {
	var stops []int32
	for at := s.last; at != none; at = s.steps[at].before {
		stops = append(stops, s.steps[at].node)
	}
	slices.Reverse(stops)
	for i, stop := range stops {
		walk = s.ways.appendBetween(append(walk, stop), stop, stops[(i+1)%len(stops)])
	}
	return walk
}
