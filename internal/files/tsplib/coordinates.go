package tsplib

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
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

func (r *reader) readCoordinates() error {
	r.axes = cmp.Or(weightTypes[r.weightName].axes, r.axes, r.axesOnFirstLine())
	var section coordinateSection
	err := r.readPoints(&section)
	if err == nil {
		err = r.orderPoints(&section)
	}
	if err != nil && section.ragged > 0 {
		return r.Errorf(section.ragged, "expected a node's number and %d coordinates on this line (%w)", r.axes, text.WithoutPlace(err))
	}
	return err
}

func (r *reader) axesOnFirstLine() int {
	r.More()
	if line, _, _ := bytes.Cut(r.Rest, []byte("\n")); len(bytes.Fields(line)) == 4 {
		return 3
	}
	return 2
}

func (r *reader) readPoints(section *coordinateSection) error {
	limit, previous := cmp.Or(r.dimension, gtsp.MaxNodes), 0
	for {
		number, ok := r.Number()
		if !ok {
			break
		}
		line, position := r.Line, len(section.points)
		if line == previous && section.ragged == 0 {
			section.ragged = line
		}
		node, ok := text.Whole(number)
		switch {
		case position == limit:
			return r.Errorf(line, "NODE_COORD_SECTION has more nodes than DIMENSION, which allows %d", limit)
		case !ok || node < 1 || node > limit:
			return r.Errorf(line, "node %g is out of range: nodes run from 1 to DIMENSION, %d", number, limit)
		case node != position+1:
			section.displaced = append(section.displaced, displacedPoint{position, node - 1, line})
		}
		p, err := r.readPoint()
		if previous = r.Line; previous != line && section.ragged == 0 {
			section.ragged = line
		}
		if err != nil {
			return err
		}
		section.points = draft.Push(section.points, p, r.dimension)
	}
	if !atKeyword(r.Scanner) {
		return r.Expected("a node's number")
	}
	return nil
}

func (r *reader) readPoint() (gtsp.Point, error) {
	var at [3]float64
	for axis := range r.axes {
		v, ok := r.Number()
		if !ok {
			return gtsp.Point{}, r.Expected("a coordinate")
		}
		if !text.Finite(v) {
			return gtsp.Point{}, r.Errorf(r.Line, "a coordinate must be a finite number, not %g", v)
		}
		at[axis] = v
	}
	return gtsp.Point{X: at[0], Y: at[1], Z: at[2]}, nil
}

func (r *reader) orderPoints(section *coordinateSection) error {
	r.Points = section.points
	if r.dimension = cmp.Or(r.dimension, len(r.Points)); len(r.Points) != r.dimension {
		return r.Errorf(r.lines["NODE_COORD_SECTION"], "NODE_COORD_SECTION has %d nodes, but DIMENSION is %d", len(r.Points), r.dimension)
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
			return r.Errorf(p.line, "node %d is out of range: the file has %d nodes", p.node+1, len(vacant))
		case !vacant[p.node]:
			return r.Errorf(p.line, "node %d is listed twice", p.node+1)
		}
		r.Points[p.node], vacant[p.node] = section.points[p.position], false
	}
	return nil
}

// warnOfDecimalDegrees looks at the minutes of a GEO file. Two in five are 60 or
// more in decimal degrees, and only a stray one in a true GEO file.
func (r *reader) warnOfDecimalDegrees() {
	if r.Metric != gtsp.Geo {
		return
	}
	tooLarge := 0
	for _, p := range r.Points {
		for _, v := range [...]float64{p.X, p.Y} {
			if _, fraction := math.Modf(math.Abs(v)); fraction > 0.6-1e-9 {
				tooLarge++
			}
		}
	}
	if all := 2 * len(r.Points); tooLarge >= 2 && 5*tooLarge >= all {
		r.Warnf(r.lines["EDGE_WEIGHT_TYPE"], "GEO reads 47.30 as 47 degrees and 30 minutes, but %d of the %d coordinates have 60 minutes or more; "+
			"if they are decimal degrees, write GEOM", tooLarge, all)
	}
}
