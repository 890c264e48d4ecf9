package memory

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpaceLeft returns what ulimit -v, which batch systems set, still allows.
func addressSpaceLeft() int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > math.MaxInt64 {
		return math.MaxInt64
	}
	var pages int64
	statm, _ := os.ReadFile("/proc/self/statm") // without it, nothing counts as used
	_, _ = fmt.Sscan(string(statm), &pages)
	return max(0, int64(limit.Cur)-pages*int64(os.Getpagesize()))
}
