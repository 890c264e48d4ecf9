package improve

// The search for chains, in 64ths of the first edge or of the one that would close the tour.
const (
	// A chain ranks by its gain, less closingWeight, and less subtourWeight if it has one.
	closingWeight, subtourWeight = 20, 36
	// leastLead is how much more than another a chain must gain to go on from the same end.
	leastLead = 3
)

// chain searches for a move of any depth that removes the edge from p in direction d,
// applies the first that it finds, and returns the gain. It gives up after extending so
// many chains.
//
// As in Lin and Kernighan's search, a chain adds an edge at the free end of a path and
// removes one where that arrives, for as long as it has gained. Unlike theirs, it may
// split off one subtour and take it in again later, which also serves asymmetric costs.
// And it is a search for shortest paths: the most promising chain is extended first,
// and one is dropped if another has come to the same end with more gain.
func (w *Window) chain(p int, d Direction, extensions int) int64 {
	start := portAt(p, d)
	anchor, cut := w.across(start)
	if w.edges[cut] <= 0 {
		return 0
	}
	s := &w.chains
	s.reserve(w.Len())
	s.begin(link{gain: w.edges[cut], from: anchor, to: anchor, end: start})
	var gain int64
	for gain == 0 && extensions > 0 && len(s.open) > 0 {
		if last := s.open.pop(); !s.outdone(last) {
			extensions--
			gain = w.extend(last)
		}
	}
	if gain > 0 {
		s.visit(int32(len(s.links) - 1))
		w.reconnect()
	}
	s.end()
	return gain
}

// extend adds the links that can follow one. It stops at a link that closes a shorter
// tour, and returns the gain.
func (w *Window) extend(last int32) int64 {
	s := &w.chains
	s.visit(last)
	w.work++
	first, from := &s.links[0], s.links[last]
	p1, p2, p := first.to.position(), first.end.position(), from.end.position()
	t1, node, direction := w.visits[p1].Node, w.visits[p].Node, first.end.direction()
	margin, loopCost := sixtyFourths(first.gain, leastLead), sixtyFourths(first.gain, subtourWeight)
	before, after, sides := w.previous(p), w.Next(p), port(2)
	if !w.Symmetric() {
		before, sides = after, 1
	}
	for _, near := range w.Of(node) {
		if near.Weight >= from.gain {
			break
		}
		q := w.Position(near.Cluster)
		if q == Outside || q == after || q == before || q == p1 {
			continue
		}
		open := from.gain - near.Weight
		if chosen := w.visits[q].Node; chosen != near.Node {
			open = from.gain - w.Weight(node, chosen)
		}
		at, turned := int32(-1), port(0)
		for to := port(2 * q); to < port(2*q)+sides && open > 0; to++ {
			end, cut := w.across(to)
			gain, best := open+w.edges[cut], &s.best[end.position()]
			if gain <= min(best[0], best[1])+margin || s.partner[to] != uncut {
				continue
			}
			if at < 0 {
				at, turned = s.place(int32(w.steps(q, p2, direction)))
			}
			inward := (to^turned^first.end)&1 == 0
			loop, possible := from.loopAfter(at, inward)
			if !possible || gain <= best[min(loop, 1)]+margin {
				continue
			}
			best[min(loop, 1)] = gain
			s.links = append(s.links, link{gain, last, from.depth + 1, from.end, to, end, at, loop, 0, inward})
			closing := w.Weight(w.visits[end.position()].Node, t1)
			rank := gain - sixtyFourths(closing, closingWeight)
			if loop > 0 {
				rank -= loopCost
			} else if gain > closing {
				return gain - closing
			}
			s.open.push(rank, int32(len(s.links)-1))
		}
	}
	return 0
}

// sixtyFourths does not overflow, even on a forbidden arc.
func sixtyFourths(weight, count int64) int64 { return weight>>6*count + weight&63*count>>6 }
