package plot

import (
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// grouped writes a number with commas between its thousands.
func grouped(value float64, decimals int) string {
	return humanize.CommafWithDigits(rounded(value, decimals), decimals)
}

// rounded is needed since humanize cuts decimals off.
func rounded(value float64, decimals int) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'f', decimals, 64), 64) // it parses what it wrote
	return value
}

// costText keeps three decimals, or six digits of a cost below one.
func costText(cost float64) string {
	if math.Abs(cost) < 1 {
		return strconv.FormatFloat(cost, 'g', 6, 64)
	}
	return humanize.Commaf(rounded(cost, 3))
}

func secondsText(seconds float64) string {
	switch {
	case seconds >= 100:
		return grouped(seconds, 0) + " s"
	case seconds >= 0.9995 || seconds == 0:
		return strconv.FormatFloat(seconds, 'g', 3, 64) + " s"
	}
	return strconv.FormatFloat(seconds*1000, 'g', 3, 64) + " ms"
}

func count(n int, noun string) string { return english.Plural(n, noun, "") }
