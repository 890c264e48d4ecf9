package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	mapPadding = 28.0
	// A map whose stops are named is lower, and leaves room for the names.
	namedPadding = 52.0
	tallestNamed = 640.0
	tallestMap   = 840.0
	shortestMap  = 100.0
	legendHeight = 64.0
	detailHeight = 300.0
	// Below crowdedPitch, a map gets a magnified detail, at detailPitch.
	crowdedPitch = 8.0
	detailPitch  = 20.0
	widestPitch  = 64.0
	// maxDots bounds the nodes drawn on a panel, and so the file's size.
	maxDots = 150_000
)

// palette tells neighbouring clusters apart, on a light page and on a dark one.
var palette = [...]string{"#3f82d6", "#e8872b", "#2fa36b", "#d9507a", "#8d68d8", "#c7a317", "#1fa6b8", "#a9714b"}

// tourMap draws a part of the plane, or all of it, on a panel as wide as the page.
type tourMap struct {
	*canvas
	Solve
	plane *Plane
	tour  gtsp.Tour
	ways  [][]int
	trips []gtsp.Trip // nil without Routing
	// lane is how many pixels to the right of a network's links the tour runs.
	lane float64

	top, height float64
	scale       float64 // pixels for a unit of the plane's Y
	spots       []spot
	// pitch is the usual distance between the tour's stops, in pixels. Lines
	// and dots follow it, so that they stay apart.
	pitch float64
}

// drawMap draws the map from top down, and returns where it ends.
func drawMap(c *canvas, top float64, s Solve, plane *Plane) float64 {
	width, height := spread(plane.X)*plane.Aspect, spread(plane.Y)
	m := &tourMap{canvas: c, Solve: s, plane: plane, tour: s.Result.Tour, ways: plane.Ways(s.Instance, s.Result.Tour), top: top}
	m.trips, m.lane = s.Instance.Trips(m.tour), laneOffset
	padding, tallest := mapPadding, tallestMap
	if s.isSmall() {
		padding, tallest = namedPadding, tallestNamed
	}
	m.scale = min((contentWidth-2*padding)/width, tallest/height)
	if math.IsInf(m.scale, 0) {
		m.scale = 0 // all nodes are in one place
	}
	m.height = max(height*m.scale, shortestMap) + 2*padding
	m.centreOn(slices.Min(plane.X)+spread(plane.X)/2, slices.Min(plane.Y)+height/2)
	m.drawPanel("tour")
	m.drawEnds()
	if s.isSmall() && m.pitch >= crowdedPitch {
		m.drawLabels()
	}
	m.drawLegend(top + m.height + 22)
	bottom := top + m.height + legendHeight
	if m.pitch < crowdedPitch {
		return m.drawDetail(bottom)
	}
	return bottom
}

func (m *tourMap) centreOn(x, y float64) {
	p := m.plane
	m.spots = make([]spot, len(p.X))
	for node := range m.spots {
		m.spots[node] = spotAt(pageWidth/2+(p.X[node]-x)*p.Aspect*m.scale, m.top+m.height/2-(p.Y[node]-y)*m.scale)
	}
	length := 0.0
	for i := 1; i < len(m.tour); i++ {
		exit := m.spots[p.exit(m.tour[i-1])]
		length += m.spots[m.tour[i-1]].distance(exit) + exit.distance(m.spots[m.tour[i]])
	}
	m.pitch = widestPitch
	if length > 0 {
		// A poor tour has long legs, yet its stops lie no further apart.
		stops, side := float64(len(m.tour)), m.scale*p.side()
		m.pitch = min(m.pitch, length/stops, side/math.Sqrt(stops))
	}
}

// drawDetail magnifies the surroundings of the stop that lies nearest to the
// middle, and returns where it ends.
func (m *tourMap) drawDetail(top float64) float64 {
	middle := spotAt(pageWidth/2, m.top+m.height/2)
	centre := slices.MinFunc(m.tour, func(a, b int) int {
		return cmp.Compare(m.spots[a].distance(middle), m.spots[b].distance(middle))
	})
	zoom := math.Round(detailPitch / m.pitch)
	x, y := m.spots[centre].pixels()
	width, height := contentWidth/zoom, detailHeight/zoom
	m.element(`<path class="frame" d="M%.1f %.1fh%.1fv%.1fh%.1fz"/>`, x-width/2, y-height/2, width, height, -width)
	m.text(margin, top+12, "caption", fmt.Sprintf("The framed part, magnified %.0f times", zoom))

	detail := *m
	detail.top, detail.height, detail.scale = top+26, detailHeight, m.scale*zoom
	detail.centreOn(m.plane.X[centre], m.plane.Y[centre])
	detail.drawPanel("detail")
	return detail.top + detailHeight + 28
}

// near reports whether a point is on the panel or a few stops away from it.
func (m *tourMap) near(node int) bool {
	const reach = 4 * detailPitch
	x, y := m.spots[node].pixels()
	return math.Abs(x-pageWidth/2) < contentWidth/2+reach && math.Abs(y-m.top-m.height/2) < m.height/2+reach
}

func (m *tourMap) countNear() (nodes int) {
	for node := range m.Instance.Nodes() {
		if m.near(node) {
			nodes++
		}
	}
	return nodes
}

func (m *tourMap) drawPanel(id string) {
	box := fmt.Sprintf(`x="%g" y="%.1f" width="%g" height="%.1f" rx="10"`, margin, m.top, contentWidth, m.height)
	m.element(`<rect class="panel" %s/><clipPath id="%s-panel"><rect %[1]s/></clipPath>`, box, id)
	m.element(`<g clip-path="url(#%s-panel)"><g transform="scale(%g)">`, id, 1.0/unitsPerPixel)
	m.drawNetwork(id)
	if m.trips != nil {
		m.drawRoutes(id)
	} else {
		m.drawClusters()
		m.drawPrecedence(id)
		m.drawTour(id)
	}
	m.element(`</g></g>`)
}

// layers holds one path for each colour of the palette.
type layers [len(palette)]path

// at colours clusters in the order visited, so that two in a row always differ.
func (l *layers) at(stop int) *path { return &l[stop%len(l)] }

func (m *tourMap) strokeLayers(l *layers, width float64, attributes string) {
	for i, colour := range palette {
		m.stroke(l[i], width, fmt.Sprintf(`stroke=%q color=%[1]q %s`, colour, attributes))
	}
}

func (m *tourMap) drawClusters() {
	if m.plane.Exits != nil {
		return
	}
	var outlines, dots layers
	crowded := m.pitch < crowdedPitch
	opacity := `opacity=".8"`
	if crowded {
		opacity = `opacity=".45"`
	}
	every, seen := m.countNear()/maxDots+1, 0
	drawn := make([]bool, m.Instance.Clusters())
	for stop, visited := range m.tour {
		for _, c := range m.Instance.ClustersOf(visited) {
			if drawn[c] { // clusters overlap, and an earlier stop served it
				continue
			}
			drawn[c] = true
			if m.plane.Outlines != nil && !crowded && m.near(visited) {
				outlines.at(stop).polygon(m.spots, m.plane.Outlines[c])
			}
			for _, node := range m.Instance.Cluster(c) {
				seen++
				if seen%every == 0 && m.near(node) {
					dots.at(stop).dot(m.spots[node])
				}
			}
		}
	}
	m.strokeLayers(&outlines, m.pitch*0.3, `style="fill:currentColor" opacity=".18"`)
	m.strokeLayers(&dots, max(0.7, 0.7*math.Sqrt(m.pitch)), opacity)
}
