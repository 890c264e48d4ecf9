package coordinator

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDivideIsEvenAndWastesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		total, wants := random.IntN(40)-5, make([]int, 1+random.IntN(6))
		for i := range wants {
			wants[i] = random.IntN(12)
		}
		shares, left := divide(total, wants), max(total, 0)
		for _, share := range shares {
			left -= share
		}
		for i, share := range shares {
			if wantsMore := share < wants[i]; left < 0 || share > wants[i] || (wantsMore && (left > 0 || share+1 < slices.Max(shares))) {
				t.Fatalf("%d slots for the wants %v gave %v", total, wants, shares)
			}
		}
	}
}
