package budget

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestOneTaskAtATimeIsLarge(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(3200)
		first, releaseFirst, _ := pool.Admit(t.Context())
		second, releaseSecond, _ := pool.Admit(t.Context())
		defer releaseSecond()
		if err := errors.Join(Reserve(first, 3200), Reserve(second, 100)); err != nil {
			t.Fatalf("a large task beside a small one: %v", err)
		}
		if _, over := errors.AsType[*ExceededError](Reserve(first, 1)); !over {
			t.Error("a task passed the limit")
		}
		time.AfterFunc(time.Minute, releaseFirst)
		if err := Reserve(second, 1); err != nil || Waited(second) != time.Minute {
			t.Errorf("the second large task waited %v, and got %v", Waited(second), err)
		}
		if err := Reserve(t.Context(), 1<<60); err != nil {
			t.Errorf("outside the pool: %v", err)
		}
	})
}
