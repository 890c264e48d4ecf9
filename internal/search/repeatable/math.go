package repeatable

import "math"

// Log returns the natural logarithm of a positive x, to about nine digits.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x * math.Sqrt2)
	fraction = float64(fraction * math.Sqrt2) // within a factor of √2 of 1
	z := (fraction - 1) / (fraction + 1)
	square := z * z
	series := 1.0 / 11
	for _, term := range [...]float64{1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1} {
		series = float64(series*square) + term
	}
	return float64(2*z*series) + float64(float64(exponent-1)*math.Ln2)
}

// Pow returns a positive x to the power y, to about eight digits.
func Pow(x, y float64) float64 {
	power := float64(y * Log(x))
	doublings := math.Round(power / math.Ln2)
	rest := power - float64(doublings*math.Ln2)
	series := 1.0
	for k := 9.0; k > 0; k-- {
		series = float64(series*rest)/k + 1
	}
	return math.Ldexp(series, int(doublings))
}
