package plot

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math"
	"os"
)

// styles avoids CSS variables, which many SVG viewers lack.
const styles = `
text{font:13px system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;fill:#5d6673}
.heading{font-size:22px;font-weight:600;fill:#1a2029}
.caption{font-weight:600;fill:#1a2029}
.right{text-anchor:end}
.centre{text-anchor:middle}
.stop{fill:#1a2029}
.number{font-weight:700}
.halo{fill:#f7f8fa;stroke:#f7f8fa;stroke-width:4;stroke-linejoin:round}
path{fill:none;stroke-linecap:round;stroke-linejoin:round}
.page{fill:#fff}
.panel{fill:#f7f8fa}
.grid{stroke:#e3e6eb}
.ink{stroke:#1a2029}
.marker{fill:#fff;stroke:#1a2029;stroke-width:2}
.curve,.frame{stroke:#c8501e;stroke-width:2}
.last{fill:#c8501e}
.accent{stroke:#c8501e}
.before{stroke:#8d4fd0}
.link{stroke:#dfe3e9}
.unused{stroke:#a7b0bc}
.hollow{stroke:#f7f8fa}
.one-way{stroke:#8b95a3}
@media (prefers-color-scheme:dark){
text{fill:#98a2b1}
.heading,.caption,.stop{fill:#e9edf2}
.halo{fill:#191e26;stroke:#191e26}
.page{fill:#12161c}
.panel{fill:#191e26}
.grid{stroke:#2a313c}
.ink{stroke:#e9edf2}
.marker{fill:#12161c;stroke:#e9edf2}
.curve,.frame,.accent{stroke:#f08a55}
.before{stroke:#c29bf5}
.link{stroke:#2f3743}
.unused{stroke:#687383}
.hollow{stroke:#191e26}
.last{fill:#f08a55}
}
`

// canvas collects the elements of an SVG document.
type canvas struct{ bytes.Buffer }

func (c *canvas) element(format string, args ...any) {
	fmt.Fprintf(c, format+"\n", args...)
}

func (c *canvas) text(x, y float64, class, text string) {
	c.element(`<text x="%.1f" y="%.1f" class=%q>%s</text>`, x, y, class, html.EscapeString(text))
}

// opening begins every plot. Its width is pageWidth.
const opening = `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="960" `

// IsOwn reports whether the file at path is a plot, and not a picture from elsewhere.
func IsOwn(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, len(opening))
	_, err = io.ReadFull(file, head)
	return err == nil && string(head) == opening
}

func (c *canvas) writeDocument(w io.Writer, title string, height float64) error {
	_, err := fmt.Fprintf(w, opening+`height="%.0[2]f" viewBox="0 0 %.0[1]f %.0[2]f">
<title>%[3]s</title>
<style>%[4]s</style>
<rect class="page" width="100%%" height="100%%"/>
%[5]s</svg>
`, pageWidth, height, html.EscapeString(title), styles, c.Bytes())
	return err
}

// unitsPerPixel is how finely a map is drawn, and so how far one can zoom in.
const unitsPerPixel = 10

// spot is a position on the page, in units.
type spot struct{ x, y int }

func spotAt(x, y float64) spot {
	return spot{int(math.Round(x * unitsPerPixel)), int(math.Round(y * unitsPerPixel))}
}

func (s spot) pixels() (x, y float64) {
	return float64(s.x) / unitsPerPixel, float64(s.y) / unitsPerPixel
}

// distance is in pixels.
func (s spot) distance(to spot) float64 {
	return math.Hypot(float64(to.x-s.x), float64(to.y-s.y)) / unitsPerPixel
}

// path is SVG path data in whole, relative steps: a few bytes for each point.
type path struct {
	data []byte
	pen  spot
}

func (p *path) step(command byte, to spot) {
	p.data = fmt.Appendf(p.data, "%c%d %d", command, to.x-p.pen.x, to.y-p.pen.y)
	p.pen = to
}

// dot adds a line of no length, which its round caps make a disc.
func (p *path) dot(at spot) {
	p.step('m', at)
	p.data = append(p.data, "h0"...)
}

// leg adds a straight line, going on from the last one if that ended at from.
func (p *path) leg(from, to spot) {
	if len(p.data) == 0 || p.pen != from {
		p.step('m', from)
	}
	p.step('l', to)
}

func (p *path) curve(from, bend, to spot) {
	p.step('m', from)
	p.data = fmt.Appendf(p.data, "q%d %d %d %d", bend.x-from.x, bend.y-from.y, to.x-from.x, to.y-from.y)
	p.pen = to
}

func (p *path) polygon(spots []spot, nodes []int) {
	first := spots[nodes[0]]
	p.step('m', first)
	for _, node := range nodes[1:] {
		p.step('l', spots[node])
	}
	p.data, p.pen = append(p.data, 'z'), first
}

// stroke draws p with a line of the given width in pixels.
func (c *canvas) stroke(p path, width float64, attributes string) {
	if len(p.data) > 0 {
		c.element(`<path %s stroke-width="%.1f" d="%s"/>`, attributes, width*unitsPerPixel, p.data)
	}
}
