package format

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// coordinateSection collects a NODE_COORD_SECTION, whose nodes may come in any order.
type coordinateSection struct {
	points []gtsp.Point
	// displaced lists the points whose number is not their position.
	displaced []displacedPoint
	// ragged is the first line that does not hold exactly one node. Such lines
	// are allowed, but are the likely cause of any error after them.
	ragged int
}

type displacedPoint struct{ position, node, line int }

func (r *tsplibReader) readCoordinates() error {
	r.axes = cmp.Or(weightTypes[r.weightName].axes, r.axes, r.axesOnFirstLine())
	var section coordinateSection
	err := r.readPoints(&section)
	if err == nil {
		err = r.orderPoints(&section)
	}
	if err != nil && section.ragged > 0 {
		return r.errorf(section.ragged, "expected a node's number and %d coordinates on this line (%w)", r.axes, withoutPlace(err))
	}
	return err
}

func (r *tsplibReader) axesOnFirstLine() int {
	r.more()
	if line, _, _ := bytes.Cut(r.rest, []byte("\n")); len(bytes.Fields(line)) == 4 {
		return 3
	}
	return 2
}

func (r *tsplibReader) readPoints(section *coordinateSection) error {
	limit, previous := cmp.Or(r.dimension, gtsp.MaxNodes), 0
	for {
		number, ok := r.number()
		if !ok {
			break
		}
		line, position := r.line, len(section.points)
		if line == previous && section.ragged == 0 {
			section.ragged = line
		}
		node, ok := whole(number)
		switch {
		case position == limit:
			return r.errorf(line, "NODE_COORD_SECTION has more nodes than DIMENSION, which allows %d", limit)
		case !ok || node < 1 || node > limit:
			return r.errorf(line, "node %g is out of range: nodes run from 1 to DIMENSION, %d", number, limit)
		case node != position+1:
			section.displaced = append(section.displaced, displacedPoint{position, node - 1, line})
		}
		p, err := r.readPoint()
		if previous = r.line; previous != line && section.ragged == 0 {
			section.ragged = line
		}
		if err != nil {
			return err
		}
		section.points = push(section.points, p, r.dimension)
	}
	if !r.atKeyword() {
		return r.expected("a node's number")
	}
	return nil
}

func (r *tsplibReader) readPoint() (gtsp.Point, error) {
	var at [3]float64
	for axis := range r.axes {
		v, ok := r.number()
		if !ok {
			return gtsp.Point{}, r.expected("a coordinate")
		}
		if !finite(v) {
			return gtsp.Point{}, r.errorf(r.line, "a coordinate must be a finite number, not %g", v)
		}
		at[axis] = v
	}
	return gtsp.Point{X: at[0], Y: at[1], Z: at[2]}, nil
}

func (r *tsplibReader) orderPoints(section *coordinateSection) error {
	r.Points = section.points
	if r.dimension = cmp.Or(r.dimension, len(r.Points)); len(r.Points) != r.dimension {
		return r.errorf(r.lines["NODE_COORD_SECTION"], "NODE_COORD_SECTION has %d nodes, but DIMENSION is %d", len(r.Points), r.dimension)
	}
	if len(section.displaced) == 0 {
		return nil
	}
	r.Points = slices.Clone(section.points)
	vacant := make([]bool, len(r.Points))
	for _, p := range section.displaced {
		vacant[p.position] = true
	}
	for _, p := range section.displaced {
		switch {
		case p.node >= len(vacant):
			return r.errorf(p.line, "node %d is out of range: the file has %d nodes", p.node+1, len(vacant))
		case !vacant[p.node]:
			return r.errorf(p.line, "node %d is listed twice", p.node+1)
		}
		r.Points[p.node], vacant[p.node] = section.points[p.position], false
	}
	return nil
}

// listedSet is one entry of a GTSP_SET_SECTION: its number, and where its nodes
// lie among the section's numbers.
type listedSet struct{ id, line, first, end int }

func (r *tsplibReader) readSets() error {
	numbers, sets, err := r.readSetNumbers()
	if err != nil {
		return err
	}
	slices.SortStableFunc(sets, func(a, b listedSet) int { return cmp.Compare(a.id, b.id) })
	r.Clusters, r.clusterLines = make([][]int, len(sets)), make([]int, len(sets))
	for c, set := range sets {
		if c > 0 && set.id == sets[c-1].id {
			return r.errorf(set.line, "set %d is listed twice, here and on line %d", set.id, sets[c-1].line)
		}
		members := numbers[set.first:set.end:set.end]
		for i := range members {
			members[i]--
		}
		r.Clusters[c], r.clusterLines[c] = members, set.line
	}
	if len(sets) > 0 && (sets[0].id != 1 || sets[len(sets)-1].id != len(sets)) {
		for _, set := range sets {
			r.clusterLabels = append(r.clusterLabels, strconv.Itoa(set.id))
		}
	}
	return nil
}

// readSetNumbers splits the section at each -1, or by lines if it has none.
func (r *tsplibReader) readSetNumbers() (numbers []int, sets []listedSet, err error) {
	var (
		byLine           []listedSet
		open, terminated bool
	)
	extend := func(sets []listedSet, begins bool, n int) []listedSet {
		if begins {
			sets = push(sets, listedSet{id: n, line: r.line, first: len(numbers)}, r.sets)
		}
		sets[len(sets)-1].end = len(numbers)
		return sets
	}
	// The spare room lets a slight excess be reported by its node.
	const spare = 1 << 16
	limit := cmp.Or(r.dimension, gtsp.MaxNodes)
	for read := 0; ; read++ {
		v, ok := r.number()
		if !ok {
			break
		}
		n, ok := whole(v)
		switch {
		case !ok:
			return nil, nil, r.errorf(r.line, "%g is not the number of a set or a node", v)
		case read > 4*limit+spare:
			return nil, nil, r.errorf(r.line, "GTSP_SET_SECTION lists more nodes than the %d that DIMENSION allows", limit)
		case n == -1:
			open, terminated = false, true
			continue
		}
		numbers = push(numbers, n, r.dimension+r.sets)
		sets, open = extend(sets, !open, n), true
		if !terminated {
			byLine = extend(byLine, len(byLine) == 0 || byLine[len(byLine)-1].line != r.line, n)
		}
	}
	if !r.atKeyword() {
		return nil, nil, r.expected("the number of a set or a node")
	}
	if !terminated && r.sets != 1 {
		sets = byLine
	}
	return numbers, sets, nil
}
