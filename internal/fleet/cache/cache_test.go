package cache

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

// counted is a cache of 100 bytes that notes every load.
type counted struct {
	*Cache[string]
	t     *testing.T
	loads []string
}

func (c *counted) acquire(key string, size, scratch int64) (release func()) {
	value, release, err := c.Acquire(c.t.Context(), key, size, scratch, func() (string, error) {
		c.loads = append(c.loads, key)
		return key, nil
	})
	if err != nil || value != key {
		c.t.Errorf("acquiring %s gave %q, %v", key, value, err)
	}
	return release
}

func inBubble(t *testing.T, test func(*testing.T, *counted)) {
	synctest.Test(t, func(t *testing.T) { test(t, &counted{Cache: New[string](100), t: t}) })
}

func TestTheLongestIdleValueMakesRoom(t *testing.T) {
	inBubble(t, func(t *testing.T, c *counted) {
		for _, key := range []string{"a", "b", "a", "c", "a", "b"} {
			c.acquire(key, 40, 10)()
			time.Sleep(time.Second)
		}
		if want := []string{"a", "b", "c", "b"}; !slices.Equal(c.loads, want) {
			t.Errorf("loaded %v, want %v", c.loads, want)
		}
		c.Expire(2 * time.Second)
		if c.Used() != 40 {
			t.Errorf("%d bytes are used, want those of b", c.Used())
		}
	})
}

func TestSmallValuesDoNotPassAWaitingLargeOne(t *testing.T) {
	inBubble(t, func(t *testing.T, c *counted) {
		release := c.acquire("first", 30, 0)
		go func() { c.acquire("large", 100, 0)() }()
		synctest.Wait()
		go func() { c.acquire("small", 10, 0)() }()
		synctest.Wait()
		release()
		synctest.Wait()
		if want := []string{"first", "large", "small"}; !slices.Equal(c.loads, want) {
			t.Errorf("loaded %v, want %v", c.loads, want)
		}
	})
}

func TestRefusalsHoldNothing(t *testing.T) {
	inBubble(t, func(t *testing.T, c *counted) {
		broken := errors.New("broken")
		load := func() (string, error) { return "", broken }
		if _, _, err := c.Acquire(t.Context(), "a", 60, 41, load); !errors.Is(err, ErrTooLarge) {
			t.Errorf("101 bytes gave %v", err)
		}
		if _, _, err := c.Acquire(t.Context(), "a", 60, 40, load); !errors.Is(err, broken) {
			t.Errorf("a failed load gave %v", err)
		}
		defer c.acquire("a", 60, 40)()
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		if _, _, err := c.Acquire(ctx, "b", 1, 0, load); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a full cache gave %v", err)
		}
	})
}

func TestAValueThatIsRefusedHoldsUpNoOther(t *testing.T) {
	inBubble(t, func(t *testing.T, c *counted) {
		load := func() (string, error) { return "", nil }
		release := c.acquire("first", 60, 0)
		if _, _, err := c.TryAcquire(t.Context(), "large", 60, load); !errors.Is(err, ErrBusy) || c.HasRoom("large", 60) || !c.HasRoom("first", 60) {
			t.Errorf("beside the first, a large one gave %v", err)
		}
		c.acquire("small", 40, 0)()
		release()
		if !c.HasRoom("large", 100) {
			t.Error("idle values leave no room")
		}
		if _, _, err := c.TryAcquire(t.Context(), "large", 100, load); err != nil {
			t.Error(err)
		}
	})
}
