package tsplib

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

// listedSet is one entry of a GTSP_SET_SECTION: its number, and where its nodes
// lie among the section's numbers.
type listedSet struct{ id, line, first, end int }

func (r *reader) readSetCount() {
	r.setsKey = r.key
	if r.key == "GROUPS" && r.Clusters == nil {
		r.setsSection = "NODE_GROUP_SECTION"
	}
	r.readSize(&r.sets)
}

func (r *reader) readSets() {
	if r.Clusters != nil {
		r.fail("%s lists the sets a second time, after %s", r.key, r.setsSection)
	}
	r.setsSection = r.key
	numbers, sets := r.readSetNumbers()
	slices.SortStableFunc(sets, func(a, b listedSet) int { return cmp.Compare(a.id, b.id) })
	r.Clusters, r.ClusterLines = make([][]int, len(sets)), make([]int, len(sets))
	for c, set := range sets {
		if c > 0 && set.id == sets[c-1].id {
			r.Fail(set.line, "set %d is listed twice, here and on line %d", set.id, sets[c-1].line)
		}
		members := numbers[set.first:set.end:set.end]
		for i := range members {
			r.numbering.note(members[i], set.line)
			members[i]--
		}
		r.Clusters[c], r.ClusterLines[c] = members, set.line
		if sets[0].id != 1 || sets[len(sets)-1].id != len(sets) {
			r.ClusterLabels = append(r.ClusterLabels, strconv.Itoa(set.id))
		}
	}
}

// readSetNumbers splits a section at each -1, or by lines if it has none.
func (r *reader) readSetNumbers() (all []int, sets []listedSet) {
	var byLine []listedSet
	var open, terminated bool
	extend := func(sets []listedSet, begins bool, n int) []listedSet {
		if begins {
			sets = draft.Push(sets, listedSet{id: n, line: r.Line, first: len(all)}, r.sets)
		}
		sets[len(sets)-1].end = len(all)
		return sets
	}
	// The spare room lets a slight excess be reported by its node.
	const spare = 1 << 16
	nodes, read := r.mostNodes(), 0
	// Sets may overlap, so each may list every node.
	most := min(max(r.sets, nodes, 4)*(nodes+2), limit.Memberships+2*nodes)
	for v := range numbers(r.Scanner, "the number of a set or a node") {
		read++
		switch n, whole := text.Whole(v); {
		case !whole:
			r.Fail(r.Line, "%g is not the number of a set or a node", v)
		case read > most+spare:
			r.Fail(r.Line, "%s lists more numbers than the limit of %d for this DIMENSION and %s", r.key, most, r.setsKey)
		case n == -1:
			open, terminated = false, true
		default:
			all = draft.Push(all, n, r.dimension+r.sets)
			sets, open = extend(sets, !open, n), true
			if !terminated {
				byLine = extend(byLine, len(byLine) == 0 || byLine[len(byLine)-1].line != r.Line, n)
			}
		}
	}
	if !terminated && r.sets != 1 {
		return all, byLine
	}
	return all, sets
}
