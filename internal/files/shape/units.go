package shape

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// unit is a length in nanometres, which makes every size a whole number, or an angle in degrees.
type unit struct {
	names string
	size  float64
	angle bool
}

var units = []unit{
	{names: "nm nanometre nanometer", size: 1},
	{names: "um µm μm micron micrometre micrometer", size: 1e3},
	{names: "mm millimetre millimeter", size: 1e6},
	{names: "cm centimetre centimeter", size: 1e7},
	{names: "dm decimetre decimeter", size: 1e8},
	{names: "m metre meter", size: 1e9},
	{names: "km kilometre kilometer", size: 1e12},
	{names: "mil thou", size: 25400},
	{names: `in inch inches "`, size: 254e5},
	{names: "ft foot feet", size: 3048e5},
	{names: "yd yard", size: 9144e5},
	{names: "mi mile", size: 1609344e6},
	{names: "deg degree ° º dd decimaldegree °n °e °s °w n e s w degn dege degreesnorth degreeseast", size: 1, angle: true},
	{names: "rad radian", size: 180 / math.Pi, angle: true},
	{names: "mrad", size: 0.18 / math.Pi, angle: true},
}

func findUnit(name string) (unit, bool) {
	name = strings.NewReplacer(" ", "", "_", "", ".", "").Replace(strings.ToLower(name))
	for _, u := range units {
		// "ms" is no plural of "m".
		if names := strings.Fields(u.names); slices.Contains(names, name) || len(name) > 3 && slices.Contains(names, strings.TrimSuffix(name, "s")) {
			return u, true
		}
	}
	return unit{}, false
}

// unitsOf returns the unit that each column names, or "". It stands in brackets,
// or is the last word of a name such as z_mm or "height in ft".
func unitsOf(h table.Header, columns []int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = h.Units[column]
		if at := strings.LastIndexAny(h.Names[column], "_ /"); names[i] == "" && at > 0 {
			// A lone letter such as n or w is a direction only in brackets, and "in" is mostly a word.
			word := h.Names[column][at+1:]
			if _, known := findUnit(word); known && (len(word) > 1 || word == "m") && word != "in" {
				names[i] = word
			}
		}
	}
	return names
}

// factors returns what to multiply each column by to have one unit: degrees on
// the globe, and otherwise the first unit named. A column that names no unit is
// taken to be in that one already.
func factors(h table.Header, columns []int, spherical bool) ([]float64, error) {
	result := slices.Repeat([]float64{1}, len(columns))
	names := unitsOf(h, columns)
	first := slices.IndexFunc(names, func(name string) bool { return name != "" })
	if first < 0 {
		return result, nil
	}
	base, baseKnown := findUnit(names[first])
	if spherical && base.angle {
		base.size = 1
	}
	for i, column := range columns {
		u, known := findUnit(names[i])
		switch {
		case known && baseKnown && u.angle == base.angle && (u.angle || !spherical):
			result[i] = u.size / base.size
		case names[i] != "" && !strings.EqualFold(names[i], names[first]):
			return nil, fmt.Errorf("the units of %s and %s differ, and we cannot convert between them: write the coordinates in one unit",
				text.Quote(h.Titles[columns[first]]), text.Quote(h.Titles[column]))
		}
	}
	return result, nil
}
