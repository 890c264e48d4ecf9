package improve

// Choose visits the cluster at p by another of its nodes.
func (w *Window) Choose(p int, node int32) {
	if w.visits[p].Node != node {
		w.visits[p].Node = node
		w.relink(w.previous(p))
		w.relink(p)
	}
}

// Reverse cuts the edges after two positions and reverses what lies between,
// or the rest if that is shorter. The graph must be symmetric.
func (w *Window) Reverse(a, b int) {
	count := w.ahead(a, b)
	if 2*count > w.Len() {
		a, b, count = b, a, w.Len()-count
	}
	if count < 2 {
		return
	}
	visits, edges, position := w.visits, w.edges, w.position
	i, j := w.Next(a), b
	w.markDirty(i, count)
	for range count / 2 {
		u, v := visits[i], visits[j]
		visits[i], visits[j] = v, u
		position[v.Cluster], position[u.Cluster] = int32(i), int32(j)
		j = w.previous(j)
		edges[i], edges[j] = edges[j], edges[i]
		i = w.Next(i)
	}
	w.relink(a)
	w.relink(b)
}

// Exchange cuts the edges after three different positions and swaps two of the
// three stretches, reversing none.
func (w *Window) Exchange(a, b, c int) {
	if w.ahead(a, b) > w.ahead(a, c) {
		b, c = c, b
	}
	// Swapping any two gives the same cycle, so leave the longest in place.
	first, second, third := w.ahead(a, b), w.ahead(b, c), w.ahead(c, a)
	if first > third && first >= second {
		a, b, c, first, second = b, c, a, second, third
	} else if second > third {
		a, b, c, first, second = c, a, b, third, first
	}
	p := w.Next(a)
	w.spare.clear()
	w.setAside(w.Next(b), second)
	w.setAside(p, first)
	w.putBack(p)
	seam := a + second
	if seam >= w.Len() {
		seam -= w.Len()
	}
	w.relink(a)
	w.relink(seam)
	w.relink(c)
}

func (w *Window) setAside(first, count int) {
	for ; count > 0; first = 0 {
		limit := min(first+count, w.Len())
		w.spare.visits = append(w.spare.visits, w.visits[first:limit]...)
		w.spare.edges = append(w.spare.edges, w.edges[first:limit]...)
		count -= limit - first
	}
}

// putBack writes what was set aside to the positions from p on.
func (w *Window) putBack(p int) {
	w.markDirty(p, w.spare.Len())
	for done := 0; done < w.spare.Len(); p = 0 {
		count := copy(w.visits[p:], w.spare.visits[done:])
		copy(w.edges[p:], w.spare.edges[done:])
		for i, v := range w.visits[p : p+count] {
			w.position[v.Cluster] = int32(p + i)
		}
		done += count
	}
}

// Relocate moves the cluster at p into the edge after another position, and
// visits it by node.
func (w *Window) Relocate(p, after int, node int32) {
	before := w.previous(p)
	if after == p || after == before {
		w.Choose(p, node)
		return
	}
	w.visits[p].Node = node
	w.Exchange(before, p, after)
}

// Bridge cuts the edges after four positions, given in increasing order, and
// joins the stretches in the opposite order, reversing none. No sequence of
// improving edge swaps undoes that.
func (w *Window) Bridge(cuts [4]int) {
	a, b, d := w.visits[cuts[0]].Cluster, w.visits[cuts[1]].Cluster, w.visits[cuts[3]].Cluster
	w.Exchange(cuts[0], cuts[1], cuts[2])
	w.Exchange(w.Position(a), w.Position(b), w.Position(d))
}

// swapEdges replaces the edges a–b and c–d, which run the same way, with a–c
// and b–d. It names clusters, since a reversal moves positions.
func (w *Window) swapEdges(a, b, c, d int32) {
	if w.Next(w.Position(a)) == w.Position(b) {
		w.Reverse(w.Position(a), w.Position(c))
	} else {
		w.Reverse(w.Position(b), w.Position(d))
	}
}
