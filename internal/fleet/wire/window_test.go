package wire

import (
	"context"
	"errors"
	"testing"
	"time"
)

func TestAWindowFollowsTheLink(t *testing.T) {
	for name, c := range map[string]struct {
		limit, delivered int
		took             time.Duration
		want             int
	}{
		"a fast link doubles it":           {128 << 10, 64 << 10, time.Millisecond, 256 << 10},
		"but not beyond the largest":       {3 << 20, 512 << 10, 0, largestWindow},
		"it grows to what the link holds":  {128 << 10, 100 << 10, windowTime / 2, 200 << 10},
		"an idle link does not shrink it":  {1 << 20, 8 << 10, windowTime / 2, 1 << 20},
		"it shrinks to what the link held": {128 << 10, 200 << 10, 2 * windowTime, 100 << 10},
		"an outage only halves it":         {1 << 20, 64 << 10, time.Minute, 512 << 10},
		"but not below the smallest":       {40 << 10, 16 << 10, time.Minute, smallestWindow},
	} {
		if got := resized(c.limit, int64(c.delivered), c.took); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestAFullWindowAdmitsOnlySmallMessages(t *testing.T) {
	w := newWindow(smallestWindow)
	leave, err := w.enter(t.Context(), partSize)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.enter(t.Context(), smallMessage-1); err != nil {
		t.Error(err)
	}
	brief, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := w.enter(brief, smallMessage); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("entering a full window gave %v", err)
	}
	go leave(0, nil)
	if _, err := w.enter(t.Context(), partSize); err != nil {
		t.Error(err)
	}
}
