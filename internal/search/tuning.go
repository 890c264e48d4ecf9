package search

import (
	"os"
	"strconv"
)

// P reads a tuning parameter.
func P(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("P_"+name), 64); err == nil {
		return v
	}
	return value
}
