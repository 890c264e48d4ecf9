package plot

import (
	"math"
	"strconv"
	"strings"
)

// grouped writes a number with commas between its thousands.
func grouped(value float64, decimals int) string {
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// costText keeps three decimals, or six digits of a cost below one.
func costText(cost float64) string {
	if math.Abs(cost) < 1 {
		return strconv.FormatFloat(cost, 'g', 6, 64)
	}
	return strings.TrimSuffix(strings.TrimRight(grouped(cost, 3), "0"), ".")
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

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(float64(n), 0) + " " + noun
}
