package assembly

// longestBlend is the most steps that blendNodes goes from a cluster, to either side.
const longestBlend = 8

// blendNodes gives the clusters at and beside the edges that changed the better of
// their nodes in the two parents. That is several times quicker than chooseNodes, and
// shows most children to be hopeless.
func (x *Crossover) blendNodes() {
	if x.Nodes() == x.Clusters() {
		return
	}
	for _, cluster := range x.loose {
		if x.claim(cluster) {
			x.blendAround(cluster)
		}
	}
	for _, cluster := range x.blended {
		x.inside[cluster] = false
	}
	x.blended = x.blended[:0]
}

// claim takes a cluster into a blend, if the parents differ there and no blend has it yet.
func (x *Crossover) claim(cluster int32) bool {
	if x.links[cluster].node == x.donor[cluster].node || x.inside[cluster] {
		return false
	}
	x.inside[cluster], x.blended = true, append(x.blended, cluster)
	return true
}

func (x *Crossover) blendAround(cluster int32) {
	var stretch, nodes, others [2*longestBlend + 1]int32
	ends := [2]int{longestBlend, longestBlend}
	stretch[longestBlend] = cluster
	for side, next := range x.links[cluster].beside {
		for from, steps := cluster, 1; ; from, next, steps = next, x.links[next].onward(from), steps+1 {
			ends[side] += 2*side - 1
			stretch[ends[side]] = next
			if steps == longestBlend || !x.isLoose[from] && !x.isLoose[next] || !x.claim(next) {
				break
			}
		}
	}
	first, last := ends[before], ends[after]
	if stretch[first] == stretch[last] || x.inside[stretch[first]] && x.inside[stretch[last]] { // it may have come round
		return
	}
	for i := first; i <= last; i++ {
		nodes[i], others[i] = x.links[stretch[i]].node, x.donor[stretch[i]].node
	}
	gain := x.Blend(nodes[first:last+1], others[first:last+1])
	x.change, x.work = x.change-gain, x.work+12*(last-first)
	for i := first + 1; i < last && gain > 0; i++ {
		x.edit(stretch[i]).node = nodes[i]
	}
}
