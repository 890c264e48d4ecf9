package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	// maxOutlined is the number of clusters above which outlines are too small to see.
	maxOutlined = 20_000
	// metresPerDegree is the length of a degree of latitude.
	metresPerDegree = 111_195
)

// Plane is an instance laid flat for drawing, with Y pointing up. Points in
// space are seen from above.
type Plane struct {
	// X and Y hold its points: first the nodes, then the other ends of strokes
	// or the places of a network. On the globe they are longitude and latitude
	// in degrees, and X runs past 180 where the points straddle that meridian.
	X, Y       []float64
	Geographic bool
	// Aspect is the length of a unit of X in units of Y.
	Aspect float64
	// Outlines holds the nodes on each cluster's convex hull. It is nil where
	// the clusters are scattered among each other, or too many to outline.
	Outlines [][]int
	// Exits holds, if the nodes are strokes, the point at which each ends.
	Exits []int
	// Links holds, if there is a network, the two points that each link joins.
	Links [][2]int
}

// Flatten lays in flat, or returns nil if it has no coordinates.
func Flatten(in *gtsp.Instance) *Plane {
	layout := in.Layout()
	points, metric := layout.Positions, layout.Metric
	if points == nil {
		return nil
	}
	p := &Plane{Geographic: metric.Spherical(), Aspect: 1}
	points = slices.Clip(points)
	if layout.Strokes != nil {
		for node := range in.Nodes() {
			p.Exits, points = append(p.Exits, len(points)), append(points, layout.Exits[node])
		}
	}
	if network := layout.Network; network != nil {
		for _, link := range network.Links {
			p.Links = append(p.Links, [2]int{len(points) + link.From, len(points) + link.To})
		}
		points = append(points, network.Positions...)
	}
	p.X, p.Y = make([]float64, len(points)), make([]float64, len(points))
	for node, point := range points {
		if p.Geographic {
			p.Y[node], p.X[node] = metric.Degrees(point)
		} else {
			p.X[node], p.Y[node] = point.X, point.Y
		}
	}
	if p.Geographic {
		cutAtWidestGap(p.X)
		middle := (slices.Min(p.Y) + slices.Max(p.Y)) / 2
		p.Aspect = max(math.Cos(middle*math.Pi/180), 0.05)
	}
	p.Outlines = p.outlines(in)
	return p
}

// exit is the point at which a tour leaves node.
func (p *Plane) exit(node int) int {
	if p.Exits == nil {
		return node
	}
	return p.Exits[node]
}

// Ways returns the points along each leg of a tour: its two ends, or in a
// network, all the places that it passes. There are none from one open route to the next.
func (p *Plane) Ways(in *gtsp.Instance, tour gtsp.Tour) [][]int {
	if network := in.Layout().Network; network != nil && len(tour) > 1 {
		ways := in.Ways(network, tour)
		for _, way := range ways {
			for i := range way {
				way[i] += in.Nodes()
			}
		}
		return ways
	}
	ways := make([][]int, len(tour))
	for stop, node := range tour {
		if next := tour[(stop+1)%len(tour)]; next != tour[0] || !in.Route().Open {
			ways[stop] = []int{p.exit(node), next}
		}
	}
	if in.Route().Open {
		return ways[:len(ways)-1]
	}
	return ways
}

// cutAtWidestGap turns the globe so that the map's edges fall where no node is.
func cutAtWidestGap(longitudes []float64) {
	for node, longitude := range longitudes {
		longitudes[node] = math.Remainder(longitude, 360)
	}
	sorted := slices.Clone(longitudes)
	slices.Sort(sorted)
	west, widest := sorted[0], sorted[0]+360-sorted[len(sorted)-1]
	for i := 1; i < len(sorted); i++ {
		if gap := sorted[i] - sorted[i-1]; gap > widest {
			west, widest = sorted[i], gap
		}
	}
	for node, longitude := range longitudes {
		if longitude < west {
			longitudes[node] += 360
		}
	}
}

func (p *Plane) outlines(in *gtsp.Instance) [][]int {
	if in.Clusters() > maxOutlined || in.Clusters() == in.Nodes() || p.Exits != nil || p.Links != nil {
		return nil
	}
	outlines := make([][]int, in.Clusters())
	covered := 0.0
	for c := range outlines {
		outlines[c] = p.hull(in.Cluster(c))
		reach := p.width(outlines[c]) + p.height(outlines[c])
		covered += reach * reach / 4
	}
	// Clusters that lie side by side cover the map about once.
	// Contours that must be cut in order may also lie inside each other.
	reach, layers := spread(p.X)*p.Aspect+spread(p.Y), 1.5
	if in.Summary().Ordered {
		layers = 4
	}
	if covered > layers*reach*reach/4 {
		return nil
	}
	return outlines
}

// side is the longer side of the box around all nodes.
func (p *Plane) side() float64 { return max(spread(p.X)*p.Aspect, spread(p.Y)) }

func (p *Plane) width(nodes []int) float64  { return spreadOver(p.X, nodes) * p.Aspect }
func (p *Plane) height(nodes []int) float64 { return spreadOver(p.Y, nodes) }

func spread(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

func spreadOver(values []float64, nodes []int) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, node := range nodes {
		low, high = min(low, values[node]), max(high, values[node])
	}
	return high - low
}

// hull is Andrew's monotone chain.
func (p *Plane) hull(cluster []int) []int {
	nodes := slices.Clone(cluster)
	if len(nodes) < 3 {
		return nodes
	}
	slices.SortFunc(nodes, func(a, b int) int {
		return cmp.Or(cmp.Compare(p.X[a], p.X[b]), cmp.Compare(p.Y[a], p.Y[b]))
	})
	lower := p.chain(nodes)
	slices.Reverse(nodes)
	return append(lower, p.chain(nodes)...)
}

// chain returns one side of the hull of sorted nodes, without its last node.
func (p *Plane) chain(nodes []int) []int {
	var side []int
	for _, node := range nodes {
		for len(side) > 1 && !p.turnsLeft(side[len(side)-2], side[len(side)-1], node) {
			side = side[:len(side)-1]
		}
		side = append(side, node)
	}
	return side[:len(side)-1]
}

func (p *Plane) turnsLeft(a, b, c int) bool {
	return (p.X[b]-p.X[a])*(p.Y[c]-p.Y[a]) > (p.Y[b]-p.Y[a])*(p.X[c]-p.X[a])
}
