package shape

import (
	"math"
	"strings"
	"sync"
)

// unit is a length in nanometres, which makes every size a whole number, or an angle in degrees.
type unit struct {
	size  float64
	angle bool
}

var units = sync.OnceValue(func() map[string]unit {
	byName := map[string]unit{}
	for names, u := range map[string]unit{
		"nm nanometre nanometer":                {size: 1},
		"um µm μm micron micrometre micrometer": {size: 1e3},
		"mm millimetre millimeter":              {size: 1e6},
		"cm centimetre centimeter":              {size: 1e7},
		"dm decimetre decimeter":                {size: 1e8},
		"m metre meter":                         {size: 1e9},
		"km kilometre kilometer":                {size: 1e12},
		"mil thou":                              {size: 25400},
		`in inch inches "`:                      {size: 254e5},
		"ft foot feet":                          {size: 3048e5},
		"yd yard":                               {size: 9144e5},
		"mi mile":                               {size: 1609344e6},
		"rad radian":                            {size: 180 / math.Pi, angle: true},
		"mrad":                                  {size: 0.18 / math.Pi, angle: true},
		"deg degree ° º dd decimaldegree °n °e °s °w n e s w degn dege degreesnorth degreeseast": {size: 1, angle: true},
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = u
			if len(name) > 2 { // "ms" is no plural of "m"
				byName[name+"s"] = u
			}
		}
	}
	return byName
})

var unitFiller = strings.NewReplacer(" ", "", "_", "", ".", "")

func findUnit(name string) (unit, bool) {
	u, known := units()[unitFiller.Replace(strings.ToLower(name))]
	return u, known
}

// unitAtEnd returns the unit that is the last word of a name such as z_mm or "height in ft", or "".
func unitAtEnd(name string) string {
	at := strings.LastIndexAny(name, "_ /")
	// A lone letter such as n or w is a direction only in brackets, and "in" is mostly a word.
	word := name[at+1:]
	if _, known := findUnit(word); known && at > 0 && (len(word) > 1 || word == "m") && word != "in" {
		return word
	}
	return ""
}

// scale is the unit that some coordinates are converted to: the first that is named, unless it is set.
type scale string

// factor converts from the unit of that name. What names no unit is taken to be in this one already.
func (s *scale) factor(name string) (float64, bool) {
	if *s == "" {
		*s = scale(strings.Clone(name))
	}
	if name == "" || strings.EqualFold(name, string(*s)) {
		return 1, true
	}
	from, fromKnown := findUnit(name)
	to, toKnown := findUnit(string(*s))
	return from.size / to.size, fromKnown && toKnown && from.angle == to.angle
}
