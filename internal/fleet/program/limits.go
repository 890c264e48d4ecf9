package program

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
)

// Cores returns the cores available: the container's limit rounded up, if it
// has one. GOMAXPROCS alone would never say fewer than two.
func Cores() int {
	return min(runtime.GOMAXPROCS(0), quota(os.DirFS("/sys/fs/cgroup")))
}

// quota reads the limit of cgroup v2 or v1, as a container sees them.
func quota(cgroup fs.FS) int {
	for _, files := range [][]string{{"cpu.max"}, {"cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"}} {
		var text string
		for _, file := range files {
			content, _ := fs.ReadFile(cgroup, file) // a missing file is no limit
			text += string(content)
		}
		var allowed, period int
		if _, err := fmt.Sscan(text, &allowed, &period); err == nil && allowed > 0 && period > 0 {
			return (allowed + period - 1) / period
		}
	}
	return math.MaxInt
}
