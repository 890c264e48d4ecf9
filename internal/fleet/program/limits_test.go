package program

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestQuota(t *testing.T) {
	v2 := func(text string) fstest.MapFS { return fstest.MapFS{"cpu.max": {Data: []byte(text)}} }
	v1 := func(quota string) fstest.MapFS {
		return fstest.MapFS{"cpu/cpu.cfs_quota_us": {Data: []byte(quota)}, "cpu/cpu.cfs_period_us": {Data: []byte("100000\n")}}
	}
	for name, c := range map[string]struct {
		cgroup fstest.MapFS
		want   int
	}{
		"one core":       {v2("100000 100000\n"), 1},
		"half a core":    {v2("50000 100000\n"), 1},
		"two and a half": {v1("250000\n"), 3},
		"no limit in v2": {v2("max 100000\n"), math.MaxInt},
		"no limit in v1": {v1("-1\n"), math.MaxInt},
		"no cgroup":      {nil, math.MaxInt},
	} {
		if got := quota(c.cgroup); got != c.want {
			t.Errorf("%s: got %d cores, want %d", name, got, c.want)
		}
	}
}
