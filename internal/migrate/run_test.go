package migrate_test

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func stored(name string) []byte { return must(os.ReadFile(filepath.Join("testdata", "runs", name))) }

// storedRun is a run of two islands, as a release stored it after some epochs.
type storedRun struct {
	folder, name string
	settings     run.Settings
	cost         float64
}

func annealing(topology run.Topology) run.Settings {
	return run.Settings{Seed: 1, Islands: 2, Topology: topology, MigrateEvery: 1, Stop: run.Stop{Iterations: 4}}
}

var breeding = storedRun{"v2", "ring", run.Settings{Seed: 1, Islands: 2, Stop: run.Stop{Iterations: 200}}, 5634}

func (s storedRun) open() (*run.Model, *run.Run, []run.State) {
	in, name := must(gtsp.Decode(stored(s.folder+"/instance"))), s.folder+"/"+s.name
	model := run.NewModel(in)
	r := must(run.Restore(in, s.settings, migrate.Checkpoint(model, s.settings, stored(name+".checkpoint"))))
	return model, r, []run.State{migrate.State(model, stored(name+".state0")), migrate.State(model, stored(name+".state1"))}
}

func TestStoredRunsGoOn(t *testing.T) {
	for _, s := range []storedRun{
		{"v1", "ring", annealing(run.Ring), 4232.779217}, {"v1", "regions", annealing(run.Regions), 4369.575882},
		{"v1/strokes", "ring", annealing(run.Ring), 2201}, {"v1/strokes", "regions", annealing(run.Regions), 2703},
		breeding,
	} {
		model, r, states := s.open()
		if got := must(r.Result()).Cost; got != s.cost || r.Progress().Epoch < 2 {
			t.Errorf("%s/%s: restored a cost of %v at epoch %d", s.folder, s.name, got, r.Progress().Epoch)
		}
		for !r.Done() {
			plan, before, reports := r.Plan(), slices.Clone(states), make([]run.Report, 2)
			for i := range states {
				var err error
				states[i], reports[i], err = model.RunEpoch(t.Context(), s.settings, plan, i, before[i], before[1-i:2-i])
				must(0, err)
			}
			must(0, r.Advance(reports, 0))
		}
		if result := must(r.Result()); result.Cost > s.cost || result.Iterations != s.settings.Stop.Iterations {
			t.Errorf("%s/%s: went on to %v after %d iterations", s.folder, s.name, result.Cost, result.Iterations)
		}
	}
}

func TestAMigratedColonyKeepsItsPopulationAndRace(t *testing.T) {
	_, _, states := breeding.open()
	var state engine.State
	var own struct {
		Population struct{ Tours [][]byte }
		Race       struct {
			Standings []struct{ Cycles []struct{ Continued int } }
		}
	}
	must(0, cmp.Or(cbor.Unmarshal(states[0][1:], &state), state.Load(&own)))
	if len(own.Population.Tours) == 0 || own.Race.Standings[0].Cycles[0].Continued == 0 {
		t.Errorf("it has %d tours and the race %+v", len(own.Population.Tours), own.Race)
	}
}

func FuzzStateAndCheckpoint(f *testing.F) {
	model, r, _ := breeding.open()
	plan, s := r.Plan(), breeding.settings
	for _, version := range []string{"v1", "v2"} {
		f.Add(stored(version+"/ring.state0"), stored(version+"/ring.checkpoint"))
	}
	f.Fuzz(func(t *testing.T, state, checkpoint []byte) {
		if r, err := run.Restore(model.Graph().Instance(), s, migrate.Checkpoint(model, s, checkpoint)); err == nil {
			r.Plan()
			r.Progress()
		}
		state = migrate.State(model, state)
		if _, r, err := model.RunEpoch(t.Context(), s, plan, 0, state, []run.State{state}); err == nil && r.Ants() == 0 {
			t.Error("an epoch succeeded without sending an ant")
		}
	})
}
