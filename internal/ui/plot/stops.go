package plot

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
	"unicode"
)

const (
	// maxNamed is the number of stops up to which each is numbered and named.
	maxNamed = 60
	// maxAllNamed is the number of nodes up to which those not visited are named too.
	maxAllNamed     = 20
	longestStopName = 18
	labelHeight     = 14.0
	// characterWidth is a generous mean, since a viewer chooses the font.
	characterWidth = 7.4
	listRowHeight  = 20.0
	listColumns    = 3
)

func (s Solve) isSmall() bool { return len(s.Result.Tour) <= maxNamed }

// nodeName is the user's name for a node, or empty.
func (s Solve) nodeName(node int) string {
	if row, _ := s.Instance.StrokeOf(node); row < len(s.NodeLabels) {
		return s.NodeLabels[row]
	}
	return ""
}

func (s Solve) clusterName(node int) string {
	if c := s.Instance.ClusterOf(node); c < len(s.ClusterLabels) {
		return s.ClusterLabels[c]
	}
	return ""
}

// box is a rectangle on the page, in pixels.
type box struct{ left, top, width, height float64 }

func (b box) overlap(other box) float64 {
	width := min(b.left+b.width, other.left+other.width) - max(b.left, other.left)
	height := min(b.top+b.height, other.top+other.height) - max(b.top, other.top)
	return max(width, 0) * max(height, 0)
}

func boxAround(at spot, side float64) box {
	x, y := at.pixels()
	return box{x - side/2, y - side/2, side, side}
}

// drawLabels writes each stop's place in the tour and its name beside it.
func (m *tourMap) drawLabels() {
	var taken, lines []box
	for _, node := range m.tour {
		taken = append(taken, boxAround(m.spots[node], 14))
	}
	for _, line := range m.lines() {
		for step, steps := 0, int(line.length()/4)+1; step <= steps; step++ {
			lines = append(lines, boxAround(line.at(float64(step)/float64(steps)), 4))
		}
	}
	write := func(node int, number, name, class string) {
		// Strokes often meet at their ends, so a label there could be another's.
		beside := line{m.spots[node], m.spots[m.plane.exit(node)]}.at(0.3)
		at := m.freestBox(beside, textWidth(number+name), taken, lines)
		taken = append(taken, at)
		// A wide stroke behind the letters keeps lines from running through them.
		for _, class := range []string{"halo", class} {
			m.element(`<text x="%.1f" y="%.1f" class="centre %s"><tspan class="number">%s</tspan>%s</text>`,
				at.left+at.width/2, at.top+labelHeight-2.5, class, number, html.EscapeString(name))
		}
	}
	numbers, times := m.stopNumbers(), m.stopTimes()
	for stop, node := range m.tour {
		switch {
		case slices.Index(m.tour, node) < stop: // the start or end of several routes
		case times != nil && stop > 0:
			write(node, numbers[stop], m.label(node)+" @"+times[stop], "stop")
		default:
			write(node, numbers[stop], m.label(node), "stop")
		}
	}
	if m.Instance.Nodes() > maxAllNamed || m.plane.Exits != nil {
		return
	}
	for node := range m.Instance.Nodes() {
		if !slices.Contains(m.tour, node) && m.label(node) != "" {
			write(node, "", m.label(node), "")
		}
	}
}

// label names a node, or else its cluster, after a space. With few nodes there is room for both.
func (s Solve) label(node int) string {
	name, cluster := isolated(shortened(s.nodeName(node), longestStopName)), isolated(shortened(s.clusterName(node), longestStopName))
	switch {
	case name == "" && cluster == "":
		return ""
	case name == "":
		return " " + cluster
	case cluster == "" || cluster == name || s.Instance.Nodes() > maxAllNamed:
		return " " + name
	}
	return " " + name + " (" + cluster + ")"
}

// freestBox tries the places around a stop, and returns the one that hides the least.
func (m *tourMap) freestBox(stop spot, width float64, taken, lines []box) (best box) {
	x, y := stop.pixels()
	panel, least := box{margin, m.top, contentWidth, m.height}, math.Inf(1)
	for _, reach := range []float64{9, 18} {
		for turn := range 16 {
			sin, cos := math.Sincos(float64(turn) * math.Pi / 8)
			side := func(direction float64) float64 { return (max(-1, min(1, 2*direction)) - 1) / 2 }
			b := box{x + reach*cos + side(cos)*width, y - reach*sin + side(-sin)*labelHeight, width, labelHeight}
			hidden := 6*reach + 20*(width*labelHeight-b.overlap(panel))
			for _, other := range taken {
				hidden += 10 * b.overlap(other)
			}
			for _, line := range lines {
				hidden += b.overlap(line)
			}
			if hidden < least {
				best, least = b, hidden
			}
		}
	}
	return best
}

// drawStopList stands in for the map of a small tour that has none. It returns where it ends.
func drawStopList(c *canvas, top float64, s Solve) float64 {
	tour, legs := s.Result.Tour, s.Instance.Legs(s.Result.Tour)
	numbers := s.stopNumbers()
	rows := (len(tour) + listColumns - 1) / listColumns
	c.text(margin, top+12, "caption", "The stops, each with the cost to the next")
	c.element(`<rect class="panel" x="%g" y="%.1f" width="%g" height="%.1f" rx="10"/>`, margin, top+26, contentWidth, float64(rows)*listRowHeight+22)
	for stop, node := range tour {
		x, y := margin+float64(stop/rows)*contentWidth/listColumns, top+51+float64(stop%rows)*listRowHeight
		name := s.nodeName(node)
		if name == "" {
			name = fmt.Sprint("node ", node+1)
		}
		c.text(x+34, y, "caption right", numbers[stop])
		c.text(x+42, y, "stop", isolated(shortened(name, longestStopName+4)))
		if stop < len(legs) {
			c.text(x+contentWidth/listColumns-16, y, "right", costText(legs[stop]))
		}
	}
	return top + 76 + float64(rows)*listRowHeight
}

// isolated keeps a name in a right-to-left script from changing places with the text around it.
func isolated(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool {
		return unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana)
	}) {
		return "\u2068" + name + "\u2069"
	}
	return name
}

func textWidth(text string) (width float64) {
	const firstWide = 0x2e80 // Chinese, Japanese and Korean letters are square
	for _, r := range text {
		width += characterWidth
		if r >= firstWide {
			width += characterWidth
		}
	}
	return width
}
