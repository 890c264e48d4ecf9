package text

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestPlainNumberAgreesWithStrconv(t *testing.T) {
	numbers := rapid.SliceOfN(rapid.StringMatching(`-?(\d{1,20}\.?\d{0,20}|\.\d{1,9})([eE][-+]?\d{1,3})?`), 50, 50)
	rapid.Check(t, func(t *rapid.T) {
		for _, text := range numbers.Draw(t, "numbers") {
			want, _ := strconv.ParseFloat(text, 64)
			if got, length, _ := PlainNumber([]byte(text + " 7")); math.Float64bits(got) != math.Float64bits(want) || length != len(text) {
				t.Fatalf("%s gives %v in %d bytes, want %v", text, got, length, want)
			}
		}
	})
}

func TestWhatIsNoNumber(t *testing.T) {
	for _, text := range []string{"", "-", ".", "1e", "1.2.3", "0x10", "1_000", "1,23,4", "1 2", "12 m", "1.234.5", "1,234.567,8"} {
		if v, ok := new(Notation).Parse(text, 1); ok {
			t.Errorf("%q was read as %v", text, v)
		}
	}
}
