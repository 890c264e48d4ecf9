package plot

import (
	"fmt"
	"io"
	"slices"
)

// SpeedUps says how many Times as fast as one each number of Workers was on an instance.
type SpeedUps struct {
	Name    string
	Workers []int
	Times   []float64
}

// WriteSpeedUps draws simulated speed-ups on logarithmic axes, beside the line on which
// no work is lost.
func WriteSpeedUps(w io.Writer, curves []SpeedUps) error {
	const title, top, bottom = "Speed-up over one worker, simulated", 72.0, 452.0
	scale := axis{low: 1, high: 2, logarithmic: true}
	for _, curve := range curves {
		scale.low = min(scale.low, slices.Min(curve.Times))
		scale.high = max(scale.high, float64(slices.Max(curve.Workers)), slices.Max(curve.Times))
	}
	across, up := scale, scale
	across.low, across.from, across.to, up.from, up.to = 1, margin+44, pageWidth-margin-12, bottom, top

	var c canvas
	c.text(margin, 44, "heading", title)
	for times := 1.0; times <= scale.high; times *= 2 {
		c.element(`<path class="grid" d="M%.1f %.1fH%.1fM%.1f %.1fv5"/>`, across.from, up.at(times), across.to, across.at(times), bottom)
		c.text(across.from-10, up.at(times)+4.5, "right", grouped(times, 0)+"×")
		c.text(across.at(times), bottom+21, "centre", grouped(times, 0))
	}
	c.text((across.from+across.to)/2, bottom+42, "centre", "workers")
	legend := func(row int, style, name string) {
		y := top + 18 + 22*float64(row)
		c.element(`<path %s d="M%.1f %.1fh28"/>`, style, across.from+16, y)
		c.text(across.from+54, y+4.5, "stop", shortened(name, longestName))
	}
	const ideal = `class="one-way" stroke-dasharray="2 5"`
	c.element(`<path %s d="M%.1f %.1fL%.1f %.1f"/>`, ideal, across.from, up.at(1), across.to, top)
	legend(0, ideal, "no work lost")
	for i, curve := range curves {
		style := `stroke-width="2" class="` + [...]string{"accent", "before", "ink"}[i%3] + `"`
		line := fmt.Sprintf("M%.1f %.1f", across.from, up.at(1))
		for j, workers := range curve.Workers {
			x, y := across.at(float64(workers)), up.at(curve.Times[j])
			line += fmt.Sprintf("L%.1f %.1f", x, y)
			c.element(`<circle %s fill="none" cx="%.1f" cy="%.1f" r="3.5"/>`, style, x, y)
		}
		c.element(`<path %s d="%s"/>`, style, line)
		legend(1+i, style, curve.Name)
	}
	return c.writeDocument(w, title, bottom+42+margin)
}
