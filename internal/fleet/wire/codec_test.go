package wire

import (
	"errors"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/run"
)

func FuzzTask(f *testing.F) {
	f.Add(Marshal(Task{Attempt: Attempt{Job: "0198c0de-0000-7000-8000-000000000001"}, Task: run.Task{Reads: make([]run.Value, 1)}, Places: make([]Place, 1)}))
	f.Fuzz(func(t *testing.T, data []byte) {
		task, err := DecodeTask(data)
		if err != nil && !errors.Is(err, ErrUnreadable) {
			t.Fatalf("an error of another kind: %v", err)
		}
		if err == nil && (len(task.Places) != len(task.Reads) || task.ModelBytes+task.EpochBytes < 0) {
			t.Fatalf("%+v was accepted", task)
		}
	})
}
