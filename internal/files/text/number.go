package text

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// PlainNumber reads a number such as -12.5e3 from the start of b, and returns
// its length, or 0 if there is none. Nearly every byte of a large file passes
// through here.
func PlainNumber(b []byte) (v float64, length int, point bool) {
	var (
		mantissa    uint64
		i, exponent int
	)
	if len(b) > 0 && b[0] == '-' {
		i++
	}
	first := i
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + uint64(b[i]-'0')
	}
	digits := i - first
	point = i < len(b) && b[i] == '.'
	if point {
		for i++; i < len(b) && b[i]-'0' <= 9; i++ {
			mantissa = mantissa*10 + uint64(b[i]-'0')
			exponent--
		}
		digits -= exponent
	}
	if digits == 0 {
		return 0, 0, false
	}
	if i < len(b) && b[i]|' ' == 'e' {
		power, size := plainExponent(b[i:])
		exponent, i = exponent+power, i+size
	}
	// With both factors exact, one operation rounds correctly.
	switch {
	case digits > 15 || max(exponent, -exponent) >= len(powersOfTen):
		v, _ = strconv.ParseFloat(string(b[first:i]), 64) // well formed; out of range gives infinity
	case exponent < 0:
		v = float64(int64(mantissa)) / powersOfTen[-exponent]
	default:
		v = float64(int64(mantissa)) * powersOfTen[exponent]
	}
	if first > 0 {
		v = -v
	}
	return v, i, point
}

// plainExponent reads an exponent such as e-07.
func plainExponent(b []byte) (power, length int) {
	i := 1
	if i < len(b) && (b[i] == '-' || b[i] == '+') {
		i++
	}
	first := i
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		power = min(power*10+int(b[i]-'0'), 1<<24)
	}
	switch {
	case i == first:
		return 0, 0
	case b[1] == '-':
		return -power, i
	}
	return power, i
}

// Notation reads numbers as spreadsheets write them. Unless it is told the
// decimal mark, it reads both 1,234 and 1.234 as decimals, and Check says
// afterwards whether the file's other numbers agree with that.
type Notation struct {
	Mark byte // the decimal one, or 0
	// Between parts a table's fields. It hints at the mark.
	Between byte
	// Small says that no number reaches a thousand, as with degrees.
	Small bool

	point, comma markUse
	// unmarked says that some number has no mark, and ungrouped that one of four digits has none.
	unmarked, ungrouped bool
}

// markUse is the evidence that a mark stands before decimals.
type markUse struct {
	first  Mention
	sure   bool // in some number it could not have stood between thousands
	padded bool // some number ends in 0
}

func (m *markUse) note(line int, text string) {
	if !m.sure {
		m.first.Note(line, text)
		m.sure, m.padded = !mayBeThousands(text), m.padded || strings.HasSuffix(text, "0")
	}
}

// Mention is the first place at which a file said something.
type Mention struct {
	Line int
	Text string
}

// Note keeps the place, unless there is an earlier one.
func (s *Mention) Note(line int, text string) {
	if s.Line == 0 {
		*s = Mention{line, strings.Clone(text)}
	}
}

// Compiled on demand, as most runs meet no such number.
var (
	grouped = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:([ '’,.\x{a0}\x{202f}\x{2009}])\d{3})+([.,]\d*)?$`)
	})
	typographic = sync.OnceValue(func() *strings.Replacer {
		return strings.NewReplacer("−", "-", "–", "-", "∞", "inf", "°", "")
	})
)

// Parse reads all of text as a number, and notes its decimal mark for Check.
func (n *Notation) Parse(text string, line int) (float64, bool) {
	if v, length, point := PlainNumber([]byte(text)); length > 0 && length == len(text) && (!point || n.Mark != ',') {
		if point {
			n.point.note(line, text)
		} else {
			n.unmarked, n.ungrouped = true, n.ungrouped || v >= 1000 && v < 9999
		}
		return v, true
	}
	plain := text
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		plain = typographic().Replace(text)
	}
	plain, mark := n.ungroup(plain)
	v, err := strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.ContainsAny(plain, "xX_") || mark != 0 && n.Mark != 0 && mark != n.Mark {
		return 0, false
	}
	switch mark {
	case '.':
		n.point.note(line, text)
	case ',':
		n.comma.note(line, text)
	}
	return v, true
}

// ungroup drops the marks between thousands, where they can be nothing else,
// and returns the decimal mark, if there is one.
func (n *Notation) ungroup(text string) (plain string, mark byte) {
	marks := 0
	for i := range len(text) {
		if c := text[i]; c == '.' || c == ',' {
			marks, mark = marks+1, c
		}
	}
	if marks < 2 && (n.Mark == 0 || n.Mark == mark) && !strings.ContainsFunc(text, func(r rune) bool { return r < '+' || r > '~' }) {
		return text, mark
	}
	parts := grouped().FindStringSubmatch(text)
	if parts == nil {
		return text, mark
	}
	between := text[strings.IndexFunc(text, func(r rune) bool { return !strings.ContainsRune("+-0123456789", r) }):]
	separator := string([]rune(between)[0])
	if strings.HasPrefix(parts[2], separator) {
		return text, mark
	}
	if separator == string(mark) {
		mark = 0
	}
	return strings.ReplaceAll(text, separator, ""), mark
}

func mayBeThousands(text string) bool {
	text = strings.TrimLeft(text, "+-−–")
	mark := strings.IndexAny(text, ".,")
	return mark >= 1 && mark <= 3 && len(text) == mark+4 && text[0] != '0'
}

// Check fails a file whose numbers can be read in two ways, and returns its fault, if it has one.
func (n *Notation) Check(src *Source) error {
	point, comma := n.point.first, n.comma.first
	// Whoever writes 1250 does not write 1,250.
	mayGroup := !n.Small && !n.ungrouped
	readings := []Reading{
		{Means: "the comma marks decimals", Settle: "--decimal ,"},
		{Means: "the point marks decimals", Settle: "--decimal ."},
	}
	switch {
	case n.Mark != 0:
	case comma.Line > 0 && point.Line > 0:
		src.Decide(comma.Line, fmt.Sprintf("%s has a comma, but %s on line %d has a point", Quote(comma.Text), Quote(point.Text), point.Line), readings...)
	case comma.Line > 0:
		readings[1].Means = "it marks thousands"
		readings[1].Unlikely = n.comma.sure || n.Small || n.Between == ';' && !mayGroup
		src.Decide(comma.Line, Quote(comma.Text)+" is unclear", readings...)
	case point.Line > 0 && !n.point.sure && mayGroup && (n.Between == ';' || (n.Between == '\t' || n.Between == '|') && n.point.padded && n.unmarked):
		readings[0].Means = "it marks thousands"
		src.Decide(point.Line, Quote(point.Text)+" is unclear", readings[1], readings[0])
	}
	return src.fault
}

// Whole converts a number that counts or names something.
func Whole(v float64) (int, bool) {
	if math.Abs(v) > math.MaxInt32 || v != math.Trunc(v) {
		return 0, false
	}
	return int(v), true
}

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
