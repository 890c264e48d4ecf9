package tsplib

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// listedSet is one entry of a GTSP_SET_SECTION: its number, and where its nodes
// lie among the section's numbers.
type listedSet struct{ id, line, first, end int }

func (r *reader) readSetCount(key string) error {
	r.setsKey = key
	if key == "GROUPS" && r.Clusters == nil {
		r.setsSection = "NODE_GROUP_SECTION"
	}
	return r.readSize(key, &r.sets)
}

func (r *reader) readSets(section string) error {
	if r.Clusters != nil {
		return r.Errorf(r.Line, "%s lists the sets a second time, after %s", section, r.setsSection)
	}
	r.setsSection = section
	numbers, sets, err := r.readSetNumbers(section)
	if err != nil {
		return err
	}
	slices.SortStableFunc(sets, func(a, b listedSet) int { return cmp.Compare(a.id, b.id) })
	r.Clusters, r.ClusterLines = make([][]int, len(sets)), make([]int, len(sets))
	for c, set := range sets {
		if c > 0 && set.id == sets[c-1].id {
			return r.Errorf(set.line, "set %d is listed twice, here and on line %d", set.id, sets[c-1].line)
		}
		members := numbers[set.first:set.end:set.end]
		for i := range members {
			r.numbering.note(members[i], set.line)
			members[i]--
		}
		r.Clusters[c], r.ClusterLines[c] = members, set.line
	}
	if len(sets) > 0 && (sets[0].id != 1 || sets[len(sets)-1].id != len(sets)) {
		for _, set := range sets {
			r.ClusterLabels = append(r.ClusterLabels, strconv.Itoa(set.id))
		}
	}
	return nil
}

// readSetNumbers splits a section at each -1, or by lines if it has none.
func (r *reader) readSetNumbers(section string) (numbers []int, sets []listedSet, err error) {
	var (
		byLine           []listedSet
		open, terminated bool
	)
	extend := func(sets []listedSet, begins bool, n int) []listedSet {
		if begins {
			sets = draft.Push(sets, listedSet{id: n, line: r.Line, first: len(numbers)}, r.sets)
		}
		sets[len(sets)-1].end = len(numbers)
		return sets
	}
	// The spare room lets a slight excess be reported by its node.
	const spare = 1 << 16
	nodes := r.mostNodes()
	// Sets may overlap, so each may list every node.
	limit := min(max(r.sets, nodes, 4)*(nodes+2), gtsp.MaxMemberships+2*nodes)
	for read := 0; ; read++ {
		v, ok := r.Number()
		if !ok {
			break
		}
		n, ok := text.Whole(v)
		switch {
		case !ok:
			return nil, nil, r.Errorf(r.Line, "%g is not the number of a set or a node", v)
		case read > limit+spare:
			return nil, nil, r.Errorf(r.Line, "%s lists more numbers than the limit of %d for this DIMENSION and %s", section, limit, r.setsKey)
		case n == -1:
			open, terminated = false, true
			continue
		}
		numbers = draft.Push(numbers, n, r.dimension+r.sets)
		sets, open = extend(sets, !open, n), true
		if !terminated {
			byLine = extend(byLine, len(byLine) == 0 || byLine[len(byLine)-1].line != r.Line, n)
		}
	}
	if !atKeyword(r.Scanner) {
		return nil, nil, r.Expected("the number of a set or a node")
	}
	if !terminated && r.sets != 1 {
		sets = byLine
	}
	return numbers, sets, nil
}
