package settings

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSplitUndoesFlags(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`([a '\\][a '\\-]*)?`)
		chosen := Chosen{"end": name.Draw(t, "end"), "no_route": -1.0, "open": true, "start": name.Draw(t, "start")}
		var want []string
		for _, key := range []string{"end", "no_route", "open", "start"} {
			want = append(want, Chosen{key: chosen[key]}.Flags())
		}
		if got := Split(chosen.Flags()); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
