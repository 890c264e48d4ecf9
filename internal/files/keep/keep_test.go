package keep

import (
	"errors"
	"os"
	"sync"
	"sync/atomic"
	"testing"
)

func TestNoBackupReplacesAnother(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, content := range []string{"first", "second", "third"} {
		if err := os.WriteFile("a.csv", []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if name, err := Backup("a.csv"); name != "a.csv.bak" || err != nil {
			t.Fatalf("got %q and %v", name, err)
		}
	}
	for name, want := range map[string]string{"a.csv": "third", "a.csv.bak": "third", "a.csv.1.bak": "first", "a.csv.2.bak": "second"} {
		if got, err := os.ReadFile(name); string(got) != want {
			t.Errorf("%s has %q (%v), want %q", name, got, err, want)
		}
	}
}

func TestALockHasOneHolderAndLeavesNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	var (
		holders, taken atomic.Int64
		rivals         sync.WaitGroup
	)
	for _, spelling := range []string{"a.csv", "./a.csv", "a.csv"} {
		rivals.Go(func() {
			for range 300 {
				unlock, err := Lock(spelling)
				if err != nil {
					if !errors.Is(err, ErrLocked) {
						t.Error(err)
					}
					continue
				}
				taken.Add(1)
				if _, err := Lock("a.csv"); holders.Add(1) != 1 || !errors.Is(err, ErrLocked) {
					t.Errorf("the lock has two holders (%v)", err)
				}
				holders.Add(-1)
				unlock()
			}
		})
	}
	rivals.Wait()
	if left, err := os.ReadDir("."); len(left) > 0 || err != nil || taken.Load() == 0 {
		t.Errorf("after %d turns, %v is left (%v)", taken.Load(), left, err)
	}
}
