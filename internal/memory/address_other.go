//go:build !linux

package memory

import "math"

func addressSpaceLeft() int64 { return math.MaxInt64 }
