package improve

// saving returns what the tour would save by skipping the cluster at p.
func (w *Window) saving(p int) int64 {
	before := w.previous(p)
	return w.edges[before] + w.edges[p] - w.Weight(w.visits[before].Node, w.visits[w.Next(p)].Node)
}

// pull moves a neighbouring cluster, by its nearest node, into the edge from p
// in direction d.
func (w *Window) pull(p int, d Direction) int64 {
	next, cut := w.Step(p, d)
	from, to, removed := w.visits[p].Node, w.visits[next].Node, w.edges[cut]
	for _, near := range w.Of(from) {
		if near.Weight >= removed {
			break
		}
		q := w.Position(near.Cluster)
		if q == Outside || q == next {
			continue
		}
		if gain := w.saving(q) + removed - near.Weight - w.Weight(near.Node, to); gain > 0 {
			w.Relocate(q, cut, near.Node)
			return gain
		}
	}
	return 0
}

// push moves the cluster at p next to a neighbour of any of its nodes.
func (w *Window) push(p int) int64 {
	saving := w.saving(p)
	var best int64
	var bestNode int32
	var bestCut int
	for node, limit := w.Members(w.visits[p].Cluster); node < limit; node++ {
		for _, near := range w.Of(node) {
			if near.Weight >= saving {
				break
			}
			q := w.Position(near.Cluster)
			if q == Outside {
				continue
			}
			gain := saving - w.Weight(node, w.visits[q].Node)
			if before := w.previous(q); before != p {
				if gain := gain + w.edges[before] - w.Weight(w.visits[before].Node, node); gain > best {
					best, bestNode, bestCut = gain, node, before
				}
			}
			if after := w.Next(q); after != p && w.Symmetric() {
				if gain := gain + w.edges[q] - w.Weight(node, w.visits[after].Node); gain > best {
					best, bestNode, bestCut = gain, node, q
				}
			}
		}
	}
	if best > 0 {
		w.Relocate(p, bestCut, bestNode)
	}
	return best
}
