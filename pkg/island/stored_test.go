package island

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// storedSettings are those of the runs in testdata, each stored after two epochs.
func storedSettings(topology Topology) Settings {
	return Settings{Seed: 1, Islands: 2, Topology: topology, MigrateEvery: 1, Stop: Stop{Iterations: 4}}
}

func stored(name string) []byte { return must(os.ReadFile(filepath.Join("testdata", "v1", name))) }

func TestRunsStoredInVersion1GoOn(t *testing.T) {
	in := must(gtsp.Decode(stored("instance")))
	for topology, cost := range map[Topology]float64{Ring: 4232.779217, Regions: 4369.575882} {
		name := string(topology)
		run := must(RestoreRun(in, storedSettings(topology), stored(name+".checkpoint")))
		if got := must(run.Result()).Cost; got != cost || run.Progress().Epoch != 2 {
			t.Errorf("%s: restored a cost of %v at epoch %d", topology, got, run.Progress().Epoch)
		}
		result := must(finish(run, []State{stored(name + ".state0"), stored(name + ".state1")}).Result())
		if result.Cost > cost || result.Iterations != 4 {
			t.Errorf("%s: went on to %v after %d iterations", topology, result.Cost, result.Iterations)
		}
	}
}

func FuzzStateAndCheckpoint(f *testing.F) {
	in, s := must(gtsp.Decode(stored("instance"))), storedSettings(Ring)
	model, checkpoint := NewModel(in), stored("ring.checkpoint")
	plan := must(RestoreRun(in, s, checkpoint)).Plan()
	f.Add(stored("ring.state0"), checkpoint)
	f.Fuzz(func(t *testing.T, state, checkpoint []byte) {
		if run, err := RestoreRun(in, s, checkpoint); err == nil {
			run.Plan()
			run.Progress()
		}
		if _, r, err := model.RunEpoch(t.Context(), s, plan, 0, state, []State{state}); err == nil && r.Ants() == 0 {
			t.Error("an epoch succeeded without sending an ant")
		}
	})
}
