package plot

import (
	"fmt"
	"math"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// drawCurve draws the global best against time from top down, and returns where
// it ends.
func drawCurve(c *canvas, top, height float64, s Solve) float64 {
	history := s.Result.History
	if len(history) == 0 {
		history = []island.Improvement{{Cost: s.Result.Cost}}
	}
	last := history[len(history)-1]
	end := max(s.Seconds, last.Seconds)
	times, costs := timeAxis(history[0].Seconds, end), costAxis(last.Cost, history[0].Cost)

	caption := "Best cost against time"
	if times.logarithmic {
		caption += " (logarithmic)"
	}
	c.text(margin, top+12, "caption", caption)
	c.text(pageWidth-margin, top+12, "right", fmt.Sprintf("best tour found at %s of %s", secondsText(last.Seconds), secondsText(end)))

	bottom := top + 34 + height
	times.from, times.to = margin+costs.labelWidth()+10, pageWidth-margin-12
	costs.from, costs.to = bottom, bottom-height
	c.drawAxes(times, costs)

	var steps strings.Builder
	fmt.Fprintf(&steps, "M%.1f %.1f", times.at(history[0].Seconds), costs.at(history[0].Cost))
	for _, step := range history[1:] {
		fmt.Fprintf(&steps, "H%.1fV%.1f", times.at(step.Seconds), costs.at(step.Cost))
	}
	fmt.Fprintf(&steps, "H%.1f", times.to)
	c.element(`<path id="curve" class="curve" d="%s"/>`, &steps)
	c.element(`<circle class="last" cx="%.1f" cy="%.1f" r="4"/>`, times.at(last.Seconds), costs.at(last.Cost))
	return bottom + 21 + margin
}

func (c *canvas) drawAxes(across, up axis) {
	for _, t := range up.ticks {
		c.element(`<path class="grid" d="M%.1f %.1fH%.1f"/>`, across.from, up.at(t.value), across.to)
		c.text(across.from-10, up.at(t.value)+4.5, "right", t.label)
	}
	for _, t := range across.ticks {
		c.element(`<path class="grid" d="M%.1f %.1fv5"/>`, across.at(t.value), up.from)
		c.text(across.at(t.value), up.from+21, "centre", t.label)
	}
}

// axis maps the values from low to high onto the pixels from from to to.
type axis struct {
	low, high   float64
	from, to    float64
	logarithmic bool
	ticks       []tick
}

type tick struct {
	value float64
	label string
}

func (a axis) at(value float64) float64 {
	share := (value - a.low) / (a.high - a.low)
	if a.logarithmic {
		share = math.Log(value/a.low) / math.Log(a.high/a.low)
	}
	return a.from + share*(a.to-a.from)
}

func (a axis) labelWidth() float64 {
	longest := 0
	for _, t := range a.ticks {
		longest = max(longest, len(t.label))
	}
	return 7.8 * float64(longest)
}

// timeAxis is logarithmic if the first tour came early in the run, as most of
// the improvement then did too.
func timeAxis(first, end float64) axis {
	if first > 0 && end > 30*first {
		return logarithmicTimes(first, end)
	}
	a := axis{high: max(end, 0.001)}
	step := roundStep(a.high / 7)
	for i := 0.0; i*step <= a.high; i++ {
		a.ticks = append(a.ticks, tick{i * step, secondsText(i * step)})
	}
	return a
}

func logarithmicTimes(first, end float64) axis {
	a := axis{low: first, high: end, logarithmic: true}
	for decade := math.Floor(math.Log10(first)); decade < math.Log10(end); decade++ {
		for _, factor := range [...]float64{1, 3} {
			if value := factor * math.Pow(10, decade); value >= first && value <= end {
				a.ticks = append(a.ticks, tick{value, secondsText(value)})
			}
		}
	}
	return a
}

func costAxis(best, worst float64) axis {
	if least := max(math.Abs(best)*1e-9, 1e-30); worst-best < least {
		room := max(math.Abs(best)/100, 1)
		best, worst = best-room, best+room
	}
	room := (worst - best) / 12
	a := axis{low: best - room, high: worst + room}
	step := roundStep((a.high - a.low) / 6)
	decimals := max(0, -int(math.Floor(math.Log10(step))))
	for i := int64(math.Ceil(a.low / step)); float64(i)*step <= a.high; i++ {
		a.ticks = append(a.ticks, tick{float64(i) * step, grouped(float64(i)*step, decimals)})
	}
	return a
}

// roundStep returns the first of 1, 2, 5, 10, 20 and so on, in any decade, that
// is at least least.
func roundStep(least float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range [...]float64{1, 2, 5} {
		if factor*decade >= least {
			return factor * decade
		}
	}
	return 10 * decade
}
