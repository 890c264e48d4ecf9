package gtsp

import (
	"cmp"
	"fmt"
	"math"
)

// Point is a node's position; Z is zero in the plane. Under a spherical
// metric, X is the latitude, Y the longitude and Z the height in metres: a leg
// is the root of the squares of the distance on the globe and the climb.
type Point struct{ X, Y, Z float64 }

// Metric is a rule for the distance between two points. With Problem.Round, all
// but GreatCircle round to a whole number as TSPLIB does.
type Metric string

// The metrics, with their names in TSPLIB.
const (
	Euclidean       Metric = "euclidean"    // EUC_2D, EUC_3D
	Manhattan       Metric = "manhattan"    // MAN_2D, MAN_3D
	Maximum         Metric = "maximum"      // MAX_2D, MAX_3D
	Ceiling         Metric = "ceiling"      // CEIL_2D: Euclidean, rounded up
	PseudoEuclidean Metric = "att"          // ATT
	Geo             Metric = "geo"          // GEO: kilometres, from degrees.minutes
	Geom            Metric = "geom"         // GEOM: metres, from decimal degrees
	GreatCircle     Metric = "great-circle" // unrounded metres, from decimal degrees
)

// Spherical reports whether the metric reads points as latitude and longitude.
func (m Metric) Spherical() bool { return m == Geo || m == Geom || m == GreatCircle }

const (
	tsplibEarthMetres = 6378388.0
	meanEarthMetres   = 6371008.8
	tsplibPi          = 3.141592

	// Unrounded costs keep at least this many decimals and significant digits.
	minDecimals       = 6
	significantDigits = 9
	maxDecimals       = 30
)

// space measures between points. Products are wrapped in float64() so that no
// compiler fuses them into a sum, which would make weights differ by machine.
type space struct {
	points     []Point   // where each node is entered
	exits      []Point   // where it is left: the same slice, but for strokes
	poses      []float64 // if there are more than three coordinates: all of them, node by node
	dimensions int       // of poses
	metric     Metric
	exact      bool
	climbs     bool // the points are on the globe, and have heights
	scale      float64
	distance   func(a, b Point) float64
	round      func(d float64) float64
}

func (s *space) weight(from, to int) int64 {
	if s.poses != nil {
		return int64(s.round(float64(poseDistance(s.metric, s.pose(from), s.pose(to)) * s.scale)))
	}
	return int64(s.round(float64(s.distance(s.exits[from], s.points[to]) * s.scale)))
}

func newSpace(points []Point, metric Metric, exact bool) (*space, error) {
	s := &space{points: points, exits: points, metric: metric, exact: exact || metric == GreatCircle, scale: 1, round: nearest}
	switch metric {
	case Euclidean:
		s.distance = euclidean
	case Manhattan:
		s.distance = manhattan
	case Maximum:
		s.distance = maximum
	case Ceiling:
		s.distance, s.round = euclidean, math.Ceil
	case PseudoEuclidean:
		s.distance, s.round = pseudoEuclidean, math.Ceil
	case Geo:
		s.distance, s.round = geoKilometres, nextWhole
	case Geom:
		s.distance, s.round = func(a, b Point) float64 { return tsplibEarthMetres * centralAngle(a, b) }, nextWhole
	case GreatCircle:
		s.distance = func(a, b Point) float64 { return meanEarthMetres * centralAngle(a, b) }
	default:
		return nil, invalid("Metric", "unknown metric %q", metric)
	}
	if s.exact {
		s.round = nearest
	}
	return s, nil
}

func (in *Instance) adoptPoints(points []Point, metric Metric, exact bool, forbidFrom float64) error {
	s, err := newSpace(points, metric, exact)
	if err != nil {
		return err
	}
	diameter, err := s.survey(points)
	if err != nil {
		return err
	}
	return in.adoptSpace(s, diameter, forbidFrom)
}

// adoptSpace chooses the scale for distances of up to diameter.
func (in *Instance) adoptSpace(s *space, diameter, forbidFrom float64) error {
	if diameter+1 > in.weightLimit() {
		return invalid("", "distances of up to %g could overflow a tour's cost: the limit is %g", diameter, in.weightLimit())
	}
	if largest := max(diameter, largestOf(in.terms.costs())); s.exact && largest > 0 {
		in.decimals = decimalsThatFit(decimalsFor(cmp.Or(diameter, largest)), largest, in.weightLimit())
		s.scale = in.Scale()
	}
	in.space = s
	in.weights = weightSummary{largest: int64(diameter*s.scale) + 1, forbidFrom: Forbidden}
	limit := math.Ceil(forbidFrom * s.scale)
	if wholeAt(forbidFrom, in.decimals) { // 0.07 * 100 is a little over 7
		limit = math.Round(forbidFrom * s.scale)
	}
	if limit <= float64(in.weights.largest) {
		in.weights.forbidFrom, in.weights.forbids = int64(max(limit, 0)), true
	}
	return nil
}

// decimalsFor returns how many decimals to keep of costs around typical.
func decimalsFor(typical float64) int {
	decimals := minDecimals
	for decimals < maxDecimals && typical*math.Pow10(decimals) < math.Pow10(significantDigits-1) {
		decimals++
	}
	return decimals
}

func decimalsThatFit(decimals int, largest, limit float64) int {
	for decimals > 0 && largest*math.Pow10(decimals) > limit {
		decimals--
	}
	return decimals
}

// survey checks the points, and returns a bound on the distance between any two.
// If they are on the globe and have heights, it adds the climb to the distance.
func (s *space) survey(points []Point) (diameter float64, err error) {
	if err := checkPoints(points, s.metric, "Points", "node"); err != nil {
		return 0, err
	}
	low, high := points[0], points[0]
	for _, p := range points {
		low = Point{min(low.X, p.X), min(low.Y, p.Y), min(low.Z, p.Z)}
		high = Point{max(high.X, p.X), max(high.Y, p.Y), max(high.Z, p.Z)}
	}
	if !s.metric.Spherical() {
		return s.distance(low, high), nil
	}
	if low.Z != 0 || high.Z != 0 {
		s.climbs, s.distance = true, withClimb(s.distance, s.metric)
	}
	return s.distance(Point{Z: low.Z}, Point{Y: 180, Z: high.Z}) + 1, nil
}

func withClimb(level func(a, b Point) float64, metric Metric) func(a, b Point) float64 {
	metresInUnit := 1.0
	if metric == Geo {
		metresInUnit = 1000
	}
	return func(a, b Point) float64 {
		return euclidean(Point{}, Point{X: level(a, b), Z: (a.Z - b.Z) / metresInUnit})
	}
}

// checkPoints blames a field of the Problem, and calls each point a kind of thing.
func checkPoints(points []Point, metric Metric, field, kind string) error {
	for i, p := range points {
		if fault := p.fault(metric); fault != "" {
			return invalid(field, "%v %s", numbered(kind, i), fault)
		}
	}
	return nil
}

const notFinite = "has a coordinate that is not a finite number"

// fault says what is wrong with p, in words that read on from its name, or is empty.
func (p Point) fault(metric Metric) string {
	switch sum := p.X + p.Y + p.Z; {
	case math.IsNaN(sum) || math.IsInf(sum, 0):
		return notFinite
	case metric == GreatCircle && (math.Abs(p.X) > 90 || math.Abs(p.Y) > 360):
		return fmt.Sprintf("is not on the globe: latitude %g, longitude %g", p.X, p.Y)
	case metric.Spherical() && max(math.Abs(p.X), math.Abs(p.Y)) > 1e9:
		return fmt.Sprintf("has coordinates that cannot be degrees: %g, %g", p.X, p.Y)
	}
	return ""
}

// Points returns the nodes' positions if the weights are the distances between
// them, and otherwise nil; see Layout. The caller must not change them.
func (in *Instance) Points() []Point {
	if in.space == nil || in.space.poses != nil || in.strokes != nil {
		return nil
	}
	return in.space.points
}

// Degrees returns a point's latitude and longitude in decimal degrees.
func (m Metric) Degrees(p Point) (latitude, longitude float64) {
	if m == Geo {
		return fromMinutes(p.X), fromMinutes(p.Y)
	}
	return p.X, p.Y
}

func fromMinutes(v float64) float64 {
	degrees := math.Trunc(v)
	return degrees + 5*(v-degrees)/3
}

func nearest(d float64) float64   { return math.Floor(d + 0.5) }
func nextWhole(d float64) float64 { return math.Floor(d + 1) }

func squared(a, b Point) float64 {
	x, y, z := a.X-b.X, a.Y-b.Y, a.Z-b.Z
	return float64(x*x) + float64(y*y) + float64(z*z)
}

func euclidean(a, b Point) float64       { return math.Sqrt(squared(a, b)) }
func pseudoEuclidean(a, b Point) float64 { return math.Sqrt(squared(a, b) / 10) }

func manhattan(a, b Point) float64 {
	return math.Abs(a.X-b.X) + math.Abs(a.Y-b.Y) + math.Abs(a.Z-b.Z)
}

func maximum(a, b Point) float64 {
	return max(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y), math.Abs(a.Z-b.Z))
}

func geoKilometres(a, b Point) float64 {
	radians := func(v float64) float64 { return tsplibPi * fromMinutes(v) / 180 }
	latA, latB := radians(a.X), radians(b.X)
	q1 := math.Cos(radians(a.Y) - radians(b.Y))
	q2, q3 := math.Cos(latA-latB), math.Cos(latA+latB)
	cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
	return tsplibEarthMetres / 1000 * math.Acos(min(1, max(-1, cosine)))
}

// centralAngle is the haversine formula, in the form that stays accurate for
// both near and opposite points.
func centralAngle(a, b Point) float64 {
	const radians = math.Pi / 180
	lat, lon := math.Sin(math.Abs(a.X-b.X)*radians/2), math.Sin(math.Abs(a.Y-b.Y)*radians/2)
	h := float64(lat*lat) + float64(math.Cos(a.X*radians)*math.Cos(b.X*radians)*float64(lon*lon))
	h = min(1, max(0, h))
	return 2 * math.Atan2(math.Sqrt(h), math.Sqrt(1-h))
}
