// Package repeatable has random numbers and elementary functions that give the
// same bits on every machine. The standard library's Exp and Log do not: they
// use fused multiply-add where the processor has it.
package repeatable

import "math/bits"

// Random is a SplitMix64 generator. Its value is its whole state, so it can be
// stored and restored as a number.
type Random uint64

// NewRandom returns the generator of one of a seed's independent streams.
func NewRandom(seed uint64, stream int) Random {
	r := Random(seed)
	r = Random(r.Uint64() + uint64(stream))
	return Random(r.Uint64())
}

// Uint64 returns 64 random bits.
func (r *Random) Uint64() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Below returns a number from 0 to n-1.
func (r *Random) Below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// Float returns a number in [0, 1).
func (r *Random) Float() float64 { return float64(float64(r.Uint64()>>11) / (1 << 53)) }

// Exponential returns an exponentially distributed number with mean 1.
func (r *Random) Exponential() float64 { return -Log(1 - r.Float()) }

// Shuffle puts s in random order.
func Shuffle[T any](r *Random, s []T) {
	for i := len(s) - 1; i > 0; i-- {
		j := r.Below(i + 1)
		s[i], s[j] = s[j], s[i]
	}
}
