package migrate_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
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

func (s storedRun) open() (*run.Model, *run.Run, run.Values) {
	in, name := must(gtsp.Decode(stored(s.folder+"/instance"))), s.folder+"/"+s.name
	model := run.NewModel(in)
	r := must(model.Restore(s.settings, migrate.Checkpoint(model, s.settings, stored(name+".checkpoint"))))
	values := run.Values{}
	for island := range 2 {
		values[run.TaskID{Epoch: r.Epoch - 1, Island: island}] = [][]byte{migrate.State(model, stored(fmt.Sprint(name, ".state", island)))}
	}
	return model, r, values
}

func TestStoredRunsGoOn(t *testing.T) {
	for _, s := range []storedRun{
		{"v1", "ring", annealing(run.Ring), 4232.779217}, {"v1", "regions", annealing(run.Regions), 4369.575882},
		{"v1/strokes", "ring", annealing(run.Ring), 2201}, {"v1/strokes", "regions", annealing(run.Regions), 2703},
		breeding, {"v2/places", "ring", annealing(run.Ring), 5752},
	} {
		model, r, values := s.open()
		if got := must(r.Result()).Cost; got != s.cost || r.Progress().Epoch < 2 {
			t.Errorf("%s/%s: restored a cost of %v at epoch %d", s.folder, s.name, got, r.Progress().Epoch)
		}
		for !r.Done() {
			for _, task := range r.Take() {
				out := must(model.RunEpoch(t.Context(), s.settings, task, values.Read(task)))
				values[task.TaskID] = out.Values
				must(0, r.Finish(task.TaskID, out.Report, 0))
			}
		}
		if result := must(r.Result()); result.Cost > s.cost || result.Iterations != s.settings.Stop.Iterations {
			t.Errorf("%s/%s: went on to %v after %d iterations", s.folder, s.name, result.Cost, result.Iterations)
		}
	}
}

func TestAMigratedColonyKeepsItsPopulationAndRace(t *testing.T) {
	model, r, values := breeding.open()
	var state engine.State
	var own struct {
		Population struct{ Tours []byte }
		Race       struct {
			Standings []struct{ Cycles []struct{ Continued int } }
		}
	}
	must(0, cmp.Or(cbor.Unmarshal(values.Read(r.Take()[0])[0][1:], &state), state.Load(&own)))
	tours := must(model.Graph().Unpack(nil, own.Population.Tours, 1000))
	if len(tours) < r.Round.Tours || r.Round.Tours == 0 || own.Race.Standings[0].Cycles[0].Continued == 0 {
		t.Errorf("it has %d tours and the race %+v", len(tours), own.Race)
	}
}

func FuzzStateAndCheckpoint(f *testing.F) {
	model, r, _ := breeding.open()
	task, s := r.Take()[0], breeding.settings
	for _, version := range []string{"v1", "v2"} {
		f.Add(stored(version+"/ring.state0"), stored(version+"/ring.checkpoint"))
	}
	f.Fuzz(func(t *testing.T, state, checkpoint []byte) {
		if r, err := model.Restore(s, migrate.Checkpoint(model, s, checkpoint)); err == nil {
			r.Take()
			r.Progress()
		}
		if out, err := model.RunEpoch(t.Context(), s, task, [][]byte{migrate.State(model, state)}); err == nil && out.Ants == 0 {
			t.Error("an epoch succeeded without sending an ant")
		}
	})
}
