package gtsp

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

// pointDimensions is the number of coordinates that a Point holds.
const pointDimensions = 3

func (in *Instance) adoptCoordinates(coordinates [][]float64, metric Metric, exact bool, forbidFrom float64) error {
	dimensions := len(coordinates[0])
	if dimensions < 1 || dimensions > limit.Dimensions {
		return invalid("Coordinates", "a node must have 1 to %d coordinates, not %d", limit.Dimensions, dimensions)
	}
	points := make([]Point, len(coordinates))
	low, high := slices.Clone(coordinates[0]), slices.Clone(coordinates[0])
	for node, pose := range coordinates {
		if len(pose) != dimensions {
			return invalid("Coordinates", "%v has %d coordinates, but %v has %d", numbered("node", node), len(pose), numbered("node", 0), dimensions)
		}
		for i, v := range pose {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return invalid("Coordinates", "%v %s", numbered("node", node), notFinite)
			}
			low[i], high[i] = min(low[i], v), max(high[i], v)
		}
		var first [pointDimensions]float64
		copy(first[:], pose)
		points[node] = Point{first[0], first[1], first[2]}
	}
	if dimensions <= pointDimensions {
		return in.adoptPoints(points, metric, exact, forbidFrom)
	}
	if metric != Euclidean && metric != Manhattan && metric != Maximum {
		return invalid("Metric", "the metric %q cannot measure in %d dimensions: use euclidean, manhattan or maximum", metric, dimensions)
	}
	s, err := newSpace(points, metric, exact)
	if err != nil {
		return err
	}
	s.poses, s.dimensions = slices.Concat(coordinates...), dimensions
	return in.adoptSpace(s, poseDistance(metric, low, high), forbidFrom)
}

func (s *space) pose(node int) []float64 {
	return s.poses[node*s.dimensions:][:s.dimensions:s.dimensions]
}

func poseDistance(metric Metric, a, b []float64) float64 {
	var total float64
	b = b[:len(a)]
	switch metric {
	case Manhattan:
		for i, v := range a {
			total += math.Abs(v - b[i])
		}
	case Maximum:
		var largest uint64 // sizes rank as their bits do, which compare faster
		for i, v := range a {
			largest = max(largest, math.Float64bits(v-b[i])&^(1<<63))
		}
		total = math.Float64frombits(largest)
	default:
		for i, v := range a {
			total += float64((v - b[i]) * (v - b[i]))
		}
		total = math.Sqrt(total)
	}
	return total
}

// Coordinates returns all of a node's coordinates: at least the three of its
// position, or nil if the Layout has none. The caller must not change them.
func (in *Instance) Coordinates(node int) []float64 {
	if in.space != nil && in.space.poses != nil {
		return in.space.pose(node)
	}
	if positions := in.layout.Positions; positions != nil {
		return []float64{positions[node].X, positions[node].Y, positions[node].Z}
	}
	return nil
}
