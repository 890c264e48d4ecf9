package exact

import (
	"math"
	"slices"
)

// bound tells how much of a cycle is left, at least.
type bound interface {
	// after returns, for each node, what is left of a cycle from home that has covered
	// some clusters, once it has gone on to that node. It is valid until the next call.
	after(covered set, home int32) []int64
	// sharpen may raise the bound, given the length of a cycle or else beyondAnyTour.
	sharpen(best int64)
}

// table is the bound of Held and Karp's dynamic program over sets of clusters. It falls
// short only in that a cycle may end at any home, and pass through a node twice.
type table struct {
	nodes int
	rests []int64 // by set and node
}

// tableSteps returns the work of newTable, which is infinite if the table is too large.
func (p *problem) tableSteps() float64 {
	entries := math.Ldexp(float64(p.nodes()), p.all.size())
	if entries > maxTableEntries {
		return math.Inf(1)
	}
	return entries * (float64(p.nodes())/4 + 5)
}

func (s *solver) newTable() table {
	t := table{s.nodes(), make([]int64, s.nodes()*int(s.all+1))}
	var next []int32
	var onward []int64
	for uncovered := range s.all + 1 {
		covered := s.all &^ uncovered
		rests := t.after(covered, 0)
		next, onward = next[:0], onward[:0]
		var reached set
		for node, covers := range s.covers {
			if covers&uncovered == 0 {
				reached |= covers
			} else {
				rests[node] = t.rests[int(covered|covers)*t.nodes+node]
				next, onward = append(next, int32(node)), append(onward, rests[node])
			}
		}
		if uncovered == 0 {
			next, onward = slices.Clone(s.homes), make([]int64, len(s.homes))
		}
		if reached != covered { // no nodes cover just these
			continue
		}
		if !s.spend(t.nodes*5 + (t.nodes-len(next))*len(next)) {
			break
		}
		for node, covers := range s.covers {
			if covers&uncovered == 0 {
				rests[node] = cheapest(s.relaxed[node], next, onward)
			}
		}
	}
	return t
}

func cheapest(lengths []int64, next []int32, onward []int64) int64 {
	least, onward := never, onward[:len(next)]
	for i, node := range next {
		least = min(least, lengths[node]+onward[i])
	}
	return least
}

func (t table) after(covered set, _ int32) []int64 {
	return t.rests[int(covered)*t.nodes:][:t.nodes]
}

func (table) sharpen(int64) {}
