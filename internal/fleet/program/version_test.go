package program

import (
	"runtime/debug"
	"testing"
)

func TestChoose(t *testing.T) {
	built := func(v string) *debug.BuildInfo { return &debug.BuildInfo{Main: debug.Module{Version: v}} }
	for _, c := range []struct {
		name, stamp string
		info        *debug.BuildInfo
		want        string
	}{
		{"release", "v1.2.3", built("v1.0.0"), "v1.2.3"},
		{"go install", "", built("v1.0.0"), "v1.0.0"},
		{"go run", "", built("(devel)"), "devel"},
		{"no build info", "", nil, "devel"},
	} {
		if got := chooseVersion(c.stamp, c.info); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
