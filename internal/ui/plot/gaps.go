package plot

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/ui/report"
)

// dashes tell the settings apart in print, and once the colours have run out.
var dashes = [...]string{"none", "9 5", "2 5"}

// WriteGaps draws each setting's mean gap against time.
func WriteGaps(w io.Writer, r report.Report) error {
	const title, top, bottom, legendRow = "Mean gap against time", headerHeight, 440.0, 24.0
	var c canvas
	c.text(margin, 48, "heading", title)
	c.text(margin, 72, "", strings.TrimSuffix(count(r.Compared, "instance")+" · "+shortened(r.Common, 3*longestName), " · "))

	scale := NewGapScale(r.Settings)
	times, gaps := scale.axes()
	times.from, times.to, gaps.from, gaps.to = margin+gaps.labelWidth()+10, pageWidth-margin-12, bottom, top
	c.drawAxes(times, gaps)
	c.text((times.from+times.to)/2, bottom+42, "centre", "time of a run, which keeps its last cost once it has ended")

	y := bottom + 48
	for i, s := range r.Settings {
		colour := palette[i%len(palette)]
		style := fmt.Sprintf(`stroke=%q stroke-width="2.5" stroke-dasharray=%q`, colour, dashes[i%len(dashes)])
		y += legendRow
		c.element(`<path %s d="M%.1f %.1fh40"/>`, style, times.from, y)
		c.text(times.from+52, y+4.5, "stop", shortened(s.Name, 2*longestName))
		if len(s.Curve) == 0 {
			continue
		}
		var points []string
		for _, p := range s.Curve {
			points = append(points, fmt.Sprintf("%.1f %.1f", times.at(p.Seconds), gaps.at(scale.stretched(p.GapPct))))
		}
		last := s.Curve[len(s.Curve)-1]
		c.element(`<path id="setting-%d" %s d="M%s"/>`, i+1, style, strings.Join(points, "L"))
		c.element(`<circle fill=%q cx="%.1f" cy="%.1f" r="4.5"/>`, colour, times.at(last.Seconds), gaps.at(scale.stretched(last.GapPct)))
		c.text(times.to, y+4.5, "right", fmt.Sprintf("%.3f%% after %s", last.GapPct, secondsText(last.Seconds)))
	}
	return c.writeDocument(w, title, y+margin)
}

// GapScale is the scale of a plot of gaps against time, here and on the dashboard.
// Time is logarithmic. So are gaps, except around zero, which they may reach or pass.
type GapScale struct {
	FromSeconds float64   `json:"from_seconds"`
	ToSeconds   float64   `json:"to_seconds"`
	LinearPct   float64   `json:"linear_pct" doc:"A gap is drawn at the height asinh(gap_pct / linear_pct)"`
	Low         float64   `json:"low" doc:"The height at which the axis begins"`
	High        float64   `json:"high" doc:"The height at which it ends"`
	TicksPct    []float64 `json:"ticks_pct"`
}

// NewGapScale returns a scale that holds all curves.
func NewGapScale(settings []report.Setting) GapScale {
	s := GapScale{LinearPct: 0.05}
	first, end := math.Inf(1), 0.001
	s.High = s.stretched(0.1)
	for _, setting := range settings {
		for _, p := range setting.Curve {
			first, end = min(first, p.Seconds), max(end, p.Seconds)
			s.Low, s.High = min(s.Low, s.stretched(p.GapPct)), max(s.High, s.stretched(p.GapPct))
		}
	}
	room := (s.High - s.Low) / 30
	s.Low, s.High = s.Low-room, s.High+room
	s.FromSeconds, s.ToSeconds = min(first/1.2, end/10), 1.2*end
	for _, gap := range [...]float64{-10, -3, -1, -0.3, -0.1, 0, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 10_000} {
		if at := s.stretched(gap); at >= s.Low && at <= s.High {
			s.TicksPct = append(s.TicksPct, gap)
		}
	}
	return s
}

func (s GapScale) stretched(gapPct float64) float64 { return math.Asinh(gapPct / s.LinearPct) }

// axes returns that of the times, and one that takes the gaps stretched.
func (s GapScale) axes() (times, gaps axis) {
	gaps.low, gaps.high = s.Low, s.High
	for _, gap := range s.TicksPct {
		gaps.ticks = append(gaps.ticks, tick{s.stretched(gap), grouped(gap, 1) + "%"})
	}
	return logarithmicTimes(s.FromSeconds, s.ToSeconds), gaps
}
