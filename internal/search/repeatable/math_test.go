package repeatable

import (
	"math"
	"testing"
)

func TestLogAndPowAgreeWithTheStandardLibrary(t *testing.T) {
	random := NewRandom(1, 0)
	for range 10000 {
		x, y := math.Exp(60*random.Float()-30), 8*random.Float()-4
		if got, want := Log(x), math.Log(x); math.Abs(got-want) > 1e-9 {
			t.Fatalf("Log(%g) = %g, want %g", x, got, want)
		}
		if got, want := Pow(x, y), math.Pow(x, y); math.Abs(got/want-1) > 1e-8 {
			t.Fatalf("Pow(%g, %g) = %g, want %g", x, y, got, want)
		}
	}
}

func TestStreamsDifferAndFillTheirRange(t *testing.T) {
	firsts := map[uint64]bool{}
	var counts [8]int
	for seed := range uint64(40) {
		for stream := range 40 {
			random := NewRandom(seed, stream)
			firsts[random.Uint64()] = true
			counts[random.Below(len(counts))]++
		}
	}
	if len(firsts) != 1600 {
		t.Errorf("only %d of 1600 streams differ", len(firsts))
	}
	for value, count := range counts {
		if count < 150 || count > 250 {
			t.Errorf("%d came up %d times in 1600", value, count)
		}
	}
}
