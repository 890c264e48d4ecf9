package island

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// storedSettings are those of the runs in testdata/v1, each stored after two epochs.
func storedSettings(topology Topology) Settings {
	return Settings{Seed: 1, Islands: 2, Topology: topology, MigrateEvery: 1, Stop: Stop{Iterations: 4}}
}

// breedingSettings are those of the run in testdata/v2, stored in a round of breeding.
var breedingSettings = Settings{Seed: 1, Islands: 2, Stop: Stop{Iterations: 200}}

func storedIn(version, name string) []byte {
	return must(os.ReadFile(filepath.Join("testdata", version, name)))
}

func stored(name string) []byte { return storedIn("v1", name) }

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

func TestAPopulationStoredInVersion2BreedsOn(t *testing.T) {
	const cost = 5634
	in := must(gtsp.Decode(storedIn("v2", "instance")))
	run := must(RestoreRun(in, breedingSettings, storedIn("v2", "ring.checkpoint")))
	states := []State{storedIn("v2", "ring.state0"), storedIn("v2", "ring.state1")}
	population := must(decodeState(run.graph, states[0])).Population
	if got := must(run.Result()).Cost; got != cost || population.Round != run.Round.Number || len(population.Tours) != run.Round.Tours {
		t.Errorf("restored a cost of %v and %d tours in round %+v", got, len(population.Tours), run.Round)
	}
	if result := must(finish(run, states).Result()); result.Cost > cost || result.Iterations != breedingSettings.Stop.Iterations {
		t.Errorf("went on to %v after %d iterations", result.Cost, result.Iterations)
	}
}

func FuzzStateAndCheckpoint(f *testing.F) {
	in, s := must(gtsp.Decode(storedIn("v2", "instance"))), breedingSettings
	model, plan := NewModel(in), must(RestoreRun(in, s, storedIn("v2", "ring.checkpoint"))).Plan()
	for _, version := range []string{"v1", "v2"} {
		f.Add(storedIn(version, "ring.state0"), storedIn(version, "ring.checkpoint"))
	}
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
