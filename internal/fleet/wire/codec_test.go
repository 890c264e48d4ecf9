package wire

import (
	"context"
	"errors"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// DemandLag reads what an autoscaler would.
func (c *Conn) DemandLag(ctx context.Context) (int, error) {
	consumer, err := c.js.Consumer(ctx, string(TaskStream), demandConsumer)
	if err != nil {
		return 0, err
	}
	return int(consumer.CachedInfo().NumPending), nil
}

func FuzzTask(f *testing.F) {
	f.Add("0198c0de-0000-7000-8000-000000000001.0.3.1.0", encode(Task{Settings: island.Settings{Islands: 2}, Sources: []int{0}}))
	f.Add("x.-1.+2", seal(sizedParts, nil))
	f.Fuzz(func(t *testing.T, key string, message []byte) {
		id, err := ParseTaskID(key)
		if err == nil && id.Key() != key {
			t.Fatalf("%q was read as %q", key, id.Key())
		}
		task, err := decode[Task](message)
		if err == nil {
			err = task.validate(id)
		}
		if err != nil && !errors.Is(err, ErrUnreadable) {
			t.Fatalf("an error of another kind: %v", err)
		}
		if err == nil && (id.Island >= task.Settings.Islands || task.ModelBytes+task.EpochBytes < 0) {
			t.Fatalf("%+v was accepted for island %d", task, id.Island)
		}
	})
}
