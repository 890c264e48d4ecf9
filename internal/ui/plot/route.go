package plot

import (
	"fmt"
	"math"
)

const (
	// An arrowhead needs a line of this many pixels, and a map whose stops lie as far apart.
	arrowRoom = 20.0
	// laneOffset moves a way through a network to the right of its links, so
	// that going in and coming back are two lines.
	laneOffset = 3.0
	// MaxPrecedences is the number of arrows above which they would hide the tour.
	MaxPrecedences = 200
)

// line is a straight piece of the drawing.
type line struct{ from, to spot }

func (l line) length() float64 { return l.from.distance(l.to) }

func (l line) at(share float64) spot {
	return spot{l.from.x + int(share*float64(l.to.x-l.from.x)), l.from.y + int(share*float64(l.to.y-l.from.y))}
}

// moved returns the spot that lies some pixels along the line and to its right, from at.
func (l line) moved(at spot, along, right float64) spot {
	x, y := at.pixels()
	sin, cos := math.Sincos(math.Atan2(float64(l.to.y-l.from.y), float64(l.to.x-l.from.x)))
	return spotAt(x+along*cos-right*sin, y+along*sin+right*cos)
}

// arrowhead adds a chevron with its tip at tip, pointing along l.
func (p *path) arrowhead(l line, tip spot, size float64) {
	p.leg(l.moved(tip, -size, -0.6*size), tip)
	p.leg(tip, l.moved(tip, -size, 0.6*size))
}

// travel returns the pieces of each leg that comes near the panel.
func (m *tourMap) travel() (legs [][]line) {
	for _, way := range m.ways {
		var pieces []line
		for i := 1; i < len(way); i++ {
			piece := line{m.spots[way[i-1]], m.spots[way[i]]}
			if m.plane.Links != nil && piece.from != piece.to {
				piece = line{piece.moved(piece.from, 0, m.lane), piece.moved(piece.to, 0, m.lane)}
				if len(pieces) > 0 {
					pieces = append(pieces, line{pieces[len(pieces)-1].to, piece.from})
				}
			} else if m.plane.Links != nil {
				continue
			}
			if m.near(way[i-1]) || m.near(way[i]) {
				pieces = append(pieces, piece)
			}
		}
		legs = append(legs, pieces)
	}
	return legs
}

// strokes returns what the tour draws near the panel, in its direction.
func (m *tourMap) strokes() (drawn []line) {
	for _, node := range m.tour {
		if exit := m.plane.exit(node); m.plane.Exits != nil && (m.near(node) || m.near(exit)) {
			drawn = append(drawn, line{m.spots[node], m.spots[exit]})
		}
	}
	return drawn
}

func (m *tourMap) lines() []line {
	lines := m.strokes()
	for _, pieces := range m.travel() {
		lines = append(lines, pieces...)
	}
	return lines
}

func (m *tourMap) lineWidth() float64 { return max(0.25, 0.3*math.Sqrt(m.pitch)) }

// point adds an arrowhead in the middle of a line, if there is room.
func (m *tourMap) point(arrows *path, l line) {
	if size := 2.8 * m.lineWidth(); m.pitch >= arrowRoom && l.length() >= arrowRoom {
		arrows.arrowhead(l, l.moved(l.at(0.5), size/2, 0), size)
	}
}

// travelPaths returns the legs, and an arrowhead on each unless strokes show the direction.
func (m *tourMap) travelPaths() (travel, arrows path) {
	for _, pieces := range m.travel() {
		var longest line
		for _, piece := range pieces {
			travel.leg(piece.from, piece.to)
			if piece.length() > longest.length() {
				longest = piece
			}
		}
		if m.plane.Exits == nil {
			m.point(&arrows, longest)
		}
	}
	return travel, arrows
}

func (m *tourMap) drawTour(id string) {
	var strokes path
	width := m.lineWidth()
	travel, arrows := m.travelPaths()
	for _, stroke := range m.strokes() {
		strokes.leg(stroke.from, stroke.to)
		m.point(&arrows, stroke)
	}
	if m.plane.Exits == nil {
		m.stroke(travel, width, fmt.Sprintf(`id=%q class="ink"`, id))
	} else {
		m.stroke(strokes, min(1.2*width, m.widestStroke()), fmt.Sprintf(`id="%s-strokes" class="ink"`, id))
		m.stroke(travel, 0.7*width, fmt.Sprintf(`id=%q class="accent" stroke-dasharray="%.0f"`, id, 2*width*unitsPerPixel))
	}
	m.stroke(arrows, width, fmt.Sprintf(`id="%s-arrows" class="ink"`, id))
	if m.pitch >= crowdedPitch && m.plane.Exits == nil { // or the stops would hide the line
		m.drawStops(width)
	}
}

// widestStroke is the width in pixels at which the strokes would cover a third of the drawing.
// Many long ones need to be that thin, or they merge into one area.
func (m *tourMap) widestStroke() float64 {
	const share, faintest = 1.0 / 3, 0.02
	length, side := 1.0, m.scale*m.plane.side()
	for _, node := range m.tour {
		length += m.spots[node].distance(m.spots[m.plane.exit(node)])
	}
	return max(faintest, share*side*side/length)
}

func (m *tourMap) drawStops(width float64) {
	var rims path
	var stops layers
	for stop, node := range m.tour {
		if m.near(node) {
			rims.dot(m.spots[node])
			stops.at(stop).dot(m.spots[node])
		}
	}
	m.stroke(rims, 4.4*width, `class="ink"`)
	m.strokeLayers(&stops, 3*width, "")
}

func (m *tourMap) drawNetwork(id string) {
	var links, arrows path
	for i, ends := range m.plane.Links {
		if link := (line{m.spots[ends[0]], m.spots[ends[1]]}); m.near(ends[0]) || m.near(ends[1]) {
			links.leg(link.from, link.to)
			if m.Instance.Layout().Network.Links[i].OneWay && link.length() >= arrowRoom {
				arrows.arrowhead(link, link.at(0.7), 5)
			}
		}
	}
	// Many links would merge into one grey area if they were as wide as a few.
	width := max(0.4, min(14, 2*m.scale*m.plane.side()/float64(len(m.plane.Links)+1)))
	m.stroke(links, width, fmt.Sprintf(`id="%s-network" class="link"`, id))
	m.stroke(arrows, 1, `class="one-way"`)
}

func (m *tourMap) showsPrecedence() bool {
	return m.Instance.Summary().Ordered && len(m.Instance.Precedence()) <= MaxPrecedences
}

// drawPrecedence bends an arrow from each stop to those that had to wait for
// it. The bend keeps it off a leg between the same two.
func (m *tourMap) drawPrecedence(id string) {
	if !m.showsPrecedence() {
		return
	}
	stopOf := map[int]spot{}
	for _, node := range m.tour {
		stopOf[m.Instance.ClusterOf(node)] = m.spots[node]
	}
	var bends, heads path
	for _, pair := range m.Instance.Precedence() {
		straight := line{stopOf[pair.Before], stopOf[pair.After]}
		if straight.length() < arrowRoom/2 {
			continue
		}
		bend := straight.moved(straight.at(0.5), 0, -max(12, straight.length()/4))
		arrival := line{bend, straight.to}
		tip := arrival.moved(straight.to, -7, 0)
		bends.curve(straight.from, bend, tip)
		heads.arrowhead(arrival, tip, 6)
	}
	m.stroke(bends, 1.3, fmt.Sprintf(`id="%s-precedence" class="before" stroke-dasharray="%d"`, id, 3*unitsPerPixel))
	m.stroke(heads, 1.3, `class="before"`)
}
