package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	mapPadding   = 28.0
	tallestMap   = 840.0
	shortestMap  = 100.0
	legendHeight = 64.0
	// maxDots bounds the nodes drawn beside the tour's, and so the file's size.
	maxDots = 150_000
)

// palette tells neighbouring clusters apart, on a light page and on a dark one.
var palette = [...]string{"#3f82d6", "#e8872b", "#2fa36b", "#d9507a", "#8d68d8", "#c7a317", "#1fa6b8", "#a9714b"}

// tourMap draws an instance and its tour.
type tourMap struct {
	*canvas
	in    *gtsp.Instance
	plane *Plane
	tour  gtsp.Tour

	spots  []spot
	height float64
	scale  float64 // pixels for a unit of the plane's Y
	// pitch is the usual distance between the tour's stops, in pixels. Lines
	// and dots follow it, so that they stay apart.
	pitch float64
}

// drawMap draws the map from top down, and returns where it ends.
func drawMap(c *canvas, top float64, in *gtsp.Instance, plane *Plane, tour gtsp.Tour) float64 {
	m := &tourMap{canvas: c, in: in, plane: plane, tour: tour}
	m.place(top)
	c.element(`<rect class="panel" x="%g" y="%g" width="%g" height="%.1f" rx="10"/>`, margin, top, contentWidth, m.height)
	c.element(`<g transform="scale(%g)">`, 1.0/unitsPerPixel)
	m.drawOutlines()
	m.drawNodes()
	m.drawTour()
	c.element(`</g>`)
	m.drawEnds()
	m.drawLegend(top + m.height + 22)
	return top + m.height + legendHeight
}

func (m *tourMap) place(top float64) {
	p := m.plane
	width, height := spread(p.X)*p.Aspect, spread(p.Y)
	if m.scale = min((contentWidth-2*mapPadding)/width, tallestMap/height); math.IsInf(m.scale, 0) {
		m.scale = 0 // all nodes are in one place
	}
	m.height = max(height*m.scale, shortestMap) + 2*mapPadding
	left, bottom := (pageWidth-width*m.scale)/2, top+(m.height+height*m.scale)/2
	west, south := slices.Min(p.X), slices.Min(p.Y)
	m.spots = make([]spot, len(p.X))
	for node := range m.spots {
		m.spots[node] = spotAt(left+(p.X[node]-west)*p.Aspect*m.scale, bottom-(p.Y[node]-south)*m.scale)
	}
	length := 0.0
	for i := 1; i < len(m.tour); i++ {
		from, to := m.spots[m.tour[i-1]], m.spots[m.tour[i]]
		length += math.Hypot(float64(to.x-from.x), float64(to.y-from.y))
	}
	m.pitch = 40
	if length > 0 {
		m.pitch = min(m.pitch, length/unitsPerPixel/float64(len(m.tour)))
	}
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

func (m *tourMap) drawOutlines() {
	if m.plane.Outlines == nil {
		return
	}
	var outlines layers
	for stop, node := range m.tour {
		outlines.at(stop).line(m.spots, m.plane.Outlines[m.in.ClusterOf(node)], true)
	}
	m.strokeLayers(&outlines, m.pitch*0.3, `style="fill:currentColor" opacity=".18"`)
}

func (m *tourMap) drawNodes() {
	var dots layers
	every, seen := m.in.Nodes()/maxDots+1, 0
	for stop, visited := range m.tour {
		for _, node := range m.in.Cluster(m.in.ClusterOf(visited)) {
			if seen++; node != visited && seen%every == 0 {
				dots.at(stop).dot(m.spots[node])
			}
		}
	}
	m.strokeLayers(&dots, max(0.7, 0.7*math.Sqrt(m.pitch)), `opacity=".8"`)
}

func (m *tourMap) drawTour() {
	var line path
	line.line(m.spots, m.tour, !m.in.Route().Open)
	width := 0.3 * math.Sqrt(m.pitch)
	m.stroke(line, max(0.2, width), `id="tour" class="ink"`)
	if m.pitch < 6 {
		return // the stops would hide the line
	}
	var rims path
	var stops layers
	for stop, node := range m.tour {
		rims.dot(m.spots[node])
		stops.at(stop).dot(m.spots[node])
	}
	m.stroke(rims, 4.4*width, `class="ink"`)
	m.strokeLayers(&stops, 3*width, "")
}

func (m *tourMap) hasStart() bool { return m.in.Route().Open || m.in.Route().Start != nil }

func (m *tourMap) drawEnds() {
	if m.in.Route().Open {
		m.endMarker(m.spots[m.tour[len(m.tour)-1]].pixels())
	}
	if m.hasStart() {
		m.startMarker(m.spots[m.tour[0]].pixels())
	}
}

func (m *tourMap) startMarker(x, y float64) {
	m.element(`<path class="marker" d="M%.1f %.1fm-5-7l13 7-13 7z"/>`, x, y)
}

func (m *tourMap) endMarker(x, y float64) {
	m.element(`<rect class="marker" x="%.1f" y="%.1f" width="11" height="11"/>`, x-5.5, y-5.5)
}

func (m *tourMap) drawLegend(y float64) {
	x := margin + 14
	label := func(text string) {
		m.text(x+20, y+4.5, "", text)
		x += 58 + 7*float64(len(text))
	}
	m.element(`<path class="ink" stroke-width="2" d="M%g %.1fh24"/>`, x-12, y)
	label("tour")
	if m.in.Nodes() > m.in.Clusters() {
		for i, colour := range palette[:3] {
			m.element(`<circle cx="%g" cy="%.1f" r="3" fill=%q/>`, x+9*float64(i-1), y, colour)
		}
		label("nodes, by cluster")
	}
	if m.hasStart() {
		m.startMarker(x, y)
		label("start")
	}
	if m.in.Route().Open {
		m.endMarker(x, y)
		label("end")
	}
	if m.plane.Geographic && m.scale > 0 {
		m.drawScaleBar(y)
	}
}

func (m *tourMap) drawScaleBar(y float64) {
	metresPerPixel := metresPerDegree / m.scale
	metres := roundStep(60 * metresPerPixel)
	text := costText(metres) + " m"
	if metres >= 1000 {
		text = costText(metres/1000) + " km"
	}
	length := metres / metresPerPixel
	left := pageWidth - margin - length
	m.element(`<path class="ink" d="M%.1f %.1fv5h%.1fv-5"/>`, left, y-2, length)
	m.text(left-8, y+4.5, "right", "north is up · "+text)
}
