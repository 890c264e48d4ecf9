package gtsp

import (
	"encoding/binary"
	"slices"
)

// Merged is an instance for a solver, in which one cluster stands for all that have the
// same places. Its tours cost what they do when expanded. It is only for solving: it
// cannot be drawn, and its messages have other numbers.
type Merged struct {
	*Instance
	// Whole is what was merged. It is the Instance itself if nothing was.
	Whole *Instance
	// Doubtful counts the further clusters that MergeAnyway would take out.
	Doubtful int

	kept     []int   // by node: its number in Whole
	numbered []int32 // by node of Whole: its number here, or none
	beside   lists   // by node of Whole: those that are served along with it
}

// Merge merges clusters only where that cannot change the optimum. So it leaves those
// alone that a second visit could use as a short cut, or that a precedence, a fixed edge, a
// shared node or the costs of their stops tell apart, and all under Routing.
func (in *Instance) Merge() Merged { return in.merge(false) }

// MergeAnyway is Merge with no regard for short cuts. Its tours are valid, but the best of
// them may not be optimal, and on a matrix they may cost more when expanded.
func (in *Instance) MergeAnyway() Merged { return in.merge(true) }

func (in *Instance) merge(anyway bool) Merged {
	m := Merged{Instance: in, Whole: in}
	if in.strokes != nil || in.routing != nil {
		return m
	}
	p := in.findPlaces()
	if len(p.first) == in.Nodes() {
		return m
	}
	groups := in.clustersAtSamePlaces(p)
	if len(groups) > 0 && !anyway {
		harmless := in.harmless(p)
		groups = slices.DeleteFunc(groups, func(group []int) bool {
			doubtful := slices.ContainsFunc(in.Choices(group[0]), func(node int) bool { return !harmless(p.of[node]) })
			if doubtful {
				m.Doubtful += len(group) - 1
			}
			return doubtful
		})
	}
	if len(groups) > 0 {
		m.keepFirstOfEach(groups, p)
	}
	return m
}

// clustersAtSamePlaces returns the groups of two or more. One that holds an end of the
// route has that first.
func (in *Instance) clustersAtSamePlaces(p places) (groups [][]int) {
	nodesAt := make([]int32, len(p.first))
	for _, place := range p.of {
		nodesAt[place]++
	}
	groupAt := map[string]int{}
	var sorted []int32
	var key []byte
	add := func(c int, isEnd bool) {
		sorted, key = sorted[:0], key[:0]
		for _, node := range in.Choices(c) {
			sorted = append(sorted, p.of[node])
		}
		if slices.ContainsFunc(sorted, func(place int32) bool { return nodesAt[place] == 1 }) || !in.isPlain(c) {
			return
		}
		slices.Sort(sorted)
		for _, place := range slices.Compact(sorted) {
			key = binary.AppendUvarint(key, uint64(place))
		}
		if group, found := groupAt[string(key)]; !found {
			groupAt[string(key)], groups = len(groups), append(groups, []int{c})
		} else if !isEnd {
			groups[group] = append(groups[group], c)
		}
	}
	ends := []int{in.summary.StartCluster, in.summary.EndCluster}
	for _, c := range ends {
		if c != none {
			add(c, true)
		}
	}
	for c := range in.clusters {
		if !slices.Contains(ends, c) {
			add(c, false)
		}
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return len(group) == 1 })
}

// isPlain reports whether nothing but its places matters about a cluster.
func (in *Instance) isPlain(c int) bool {
	nodes := in.Choices(c)
	return in.fixed.stopIn(c) == nil && len(in.predecessors.of(c))+len(in.successors.of(c)) == 0 &&
		!slices.ContainsFunc(nodes, func(node int) bool {
			return len(in.holders.of(node)) > 1 || in.NodeWeight(node) != in.NodeWeight(nodes[0]) || in.NodeWeight(node) < 0
		})
}

func (m *Merged) keepFirstOfEach(groups [][]int, p places) {
	whole := m.Whole
	var pairs [][2]int // a node that stays, and one at its place
	nodeAt, dropped := make([]int, len(p.first)), make([]bool, whole.Clusters())
	for _, group := range groups {
		for _, c := range group[1:] {
			dropped[c] = true
			for _, node := range whole.clusters[c] {
				nodeAt[p.of[node]] = node
			}
			for _, node := range whole.Choices(group[0]) {
				pairs = append(pairs, [2]int{node, nodeAt[p.of[node]]})
			}
		}
	}
	m.beside = gather(whole.Nodes(), func(yield func(int, int) bool) {
		for _, pair := range pairs {
			if !yield(pair[0], pair[1]) {
				return
			}
		}
	})
	m.numbered = slices.Repeat([]int32{none}, whole.Nodes())
	for node, c := range whole.clusterOf {
		if !dropped[c] {
			m.numbered[node], m.kept = int32(len(m.kept)), append(m.kept, node)
		}
	}
	m.Instance = &Instance{decimals: whole.decimals, weights: whole.weights}
	m.copyCosts()
	m.copyRules(dropped)
}

func (m *Merged) copyCosts() {
	whole := m.Whole
	for _, node := range m.kept {
		if whole.nodeWeights != nil {
			sum := whole.NodeWeight(node)
			for _, other := range m.beside.of(node) {
				sum += whole.NodeWeight(other)
			}
			m.nodeWeights = append(m.nodeWeights, sum)
		}
	}
	if whole.matrix == nil {
		m.space = new(*whole.space)
		m.space.points, m.space.poses = make([]Point, len(m.kept)), nil
		for i, node := range m.kept {
			m.space.points[i], m.space.poses = whole.space.points[node], append(m.space.poses, whole.space.pose(node)...)
		}
		m.space.exits = m.space.points
		if m.nodeWeights != nil {
			m.weights.largest += slices.Max(m.nodeWeights)
		}
		return
	}
	side := len(m.kept)
	m.matrix = &Matrix{side: side, adopted: true}
	if whole.matrix.wide != nil {
		m.matrix.wide = make([]int64, side*side)
	} else {
		m.matrix.narrow = make([]int32, side*side)
	}
	for i, from := range m.kept {
		for j, to := range m.kept {
			w := whole.Weight(from, to)
			if w != Forbidden && whole.canBothBeStops(from, to) {
				w += m.NodeWeight(i) - whole.NodeWeight(from)
			}
			m.matrix.setWeight(i*side+j, w)
		}
	}
	m.summarizeMatrix()
}

// copyRules gives the instance what the whole has beside its costs. That was valid
// there, so it is here.
func (m *Merged) copyRules(dropped []bool) {
	whole := m.Whole
	var clusters [][]int
	clusterFor, members := make([]int, whole.Clusters()), make([]int, 0, len(m.kept))
	for c, nodes := range whole.clusters {
		if !dropped[c] {
			for _, node := range nodes {
				members = append(members, int(m.numbered[node]))
			}
			clusterFor[c], clusters = len(clusters), append(clusters, slices.Clip(members[len(members)-len(nodes):]))
		}
	}
	var edges [][2]int
	for edge := range whole.fixedEdges {
		edges = append(edges, [2]int{int(m.numbered[edge[0]]), int(m.numbered[edge[1]])})
	}
	pairs := whole.Precedence()
	for i, pair := range pairs {
		pairs[i] = Precedence{clusterFor[pair.Before], clusterFor[pair.After]}
	}
	_ = m.adoptClusters(clusters, len(m.kept))
	_ = m.adoptFixedEdges(edges, whole.fixed != nil && whole.fixed.oneWay)
	_ = m.adoptPrecedence(pairs)
	m.weights.asymmetric = m.weights.asymmetric || whole.fixed != nil && whole.fixed.oneWay

	m.route = whole.route
	for _, node := range []**int{&m.route.Start, &m.route.End} {
		if *node != nil {
			*node = new(int(m.numbered[**node]))
		}
	}
	for _, c := range []**int{&m.route.StartCluster, &m.route.EndCluster} {
		if *c != nil {
			*c = new(clusterFor[**c])
		}
	}
	m.layOut()
	m.summarize()
}

// Expand converts a tour to one of the Whole, with the nodes of one place side by side.
func (m Merged) Expand(t Tour) Tour {
	if m.kept == nil {
		return t
	}
	whole := make(Tour, 0, m.Whole.Clusters())
	for i, node := range t {
		beside := m.beside.of(m.kept[node])
		if i == len(t)-1 && !m.end().free() {
			return append(append(whole, beside...), m.kept[node])
		}
		whole = append(append(whole, m.kept[node]), beside...)
	}
	return whole
}

// Contract converts a valid tour of the Whole to one that costs no more. Nil stays nil.
func (m Merged) Contract(whole Tour) (t Tour) {
	if m.kept == nil {
		return whole
	}
	for _, node := range whole {
		if number := m.numbered[node]; number != none {
			t = append(t, int(number))
		}
	}
	return t
}
