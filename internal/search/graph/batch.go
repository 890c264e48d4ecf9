package graph

// WeightsFrom fills weights with the UnpinnedWeight from a node to each of the
// nodes numbered from first on. In the plane that is much faster than one by one.
func (g *Graph) WeightsFrom(from, first int32, weights []int64) {
	if int(from) >= len(g.plane) || int(first) >= len(g.plane) {
		for i := range weights {
			weights[i] = g.UnpinnedWeight(from, first+int32(i))
		}
		return
	}
	a := g.plane[from]
	for i, b := range g.plane[first:][:len(weights)] {
		weights[i] = g.inPlane(a, b)
	}
}
