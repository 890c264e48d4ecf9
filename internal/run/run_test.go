package run

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
)

func decode[T any](f format, data []byte) (value T) { return must(value, f.decode(data, &value)) }

func TestMigrantsAndSnapshotsChangeTheNeighbour(t *testing.T) {
	for _, algorithm := range []colony.Algorithm{colony.Focused, colony.HACS} {
		s := newStepper(points(t, 200), Settings{Colony: colony.Params{Algorithm: algorithm}, Islands: 2, Topology: Ring, MigrateEvery: 2})
		s.epoch()
		costs, behind := s.Progress().IslandCosts, 0
		if *costs[0] < *costs[1] {
			behind = 1
		}
		task := s.Take()[behind]
		after := func(ants int64, noSnapshots bool, reads int) engine.State {
			cut := task
			s.asked.NoSnapshots, cut.Reads = noSnapshots, task.Reads[:reads]
			cut.Work = workFormat.encode(work{assignment: assignment{Ants: ants, Goal: s.goal()}})
			return decode[engine.State](stateFormat, s.do(cut).Values[0])
		}

		// With no ants, whatever changes came from the migrant.
		alone, tourOnly, both := after(0, false, 1), after(0, true, 2), after(0, false, 2)
		migrant := decode[engine.State](stateFormat, s.values.Read(task)[1])
		if length := s.graph.Length; length(tourOnly.Best) >= length(alone.Best) || length(tourOnly.Best) > length(migrant.Best) {
			t.Errorf("%s: the migrant's tour did not arrive", algorithm)
		}
		if !bytes.Equal(alone.Snapshot, tourOnly.Snapshot) || bytes.Equal(tourOnly.Snapshot, both.Snapshot) {
			t.Errorf("%s: the pheromone must change with a snapshot, and only then", algorithm)
		}
		// The same random numbers then send the ants elsewhere.
		tourOnly, both = after(200, true, 2), after(200, false, 2)
		if slices.Equal(tourOnly.Best, both.Best) && slices.Equal(tourOnly.Current, both.Current) {
			t.Errorf("%s: the snapshot did not steer the ants", algorithm)
		}
	}
}

func TestSourcesByTopology(t *testing.T) {
	in := points(t, 150)
	for topology, migrants := range map[Topology]int{None: 0, Ring: 1, Regions: 0, Full: fullMigrants} {
		s := newStepper(in, Settings{Islands: 5, Topology: topology, MigrateEvery: 1})
		s.epoch()
		s.epoch()
		for _, task := range s.Take() {
			if len(task.Reads) != 1+migrants || slices.ContainsFunc(task.Reads[1:], func(v Value) bool { return v.Island == task.Island }) {
				t.Errorf("%s: island %d reads %v", topology, task.Island, task.Reads)
			}
		}
	}
}

func TestEveryParcelOfAPopulationIsReadByItsWriterAndOneOther(t *testing.T) {
	for _, topology := range []Topology{Ring, Full} {
		s, checked := newStepper(points(t, 100), Settings{Islands: 5, Topology: topology, Stop: Stop{Iterations: 120}}), 0
		for ; !s.Done(); s.epoch() {
			p, byWriter, byOthers := s.Plans[0], map[Value]int{}, map[Value]int{}
			for island, reads := range p.Reads {
				for _, read := range reads {
					if read.Island == island {
						byWriter[read]++
					} else {
						byOthers[read]++
					}
				}
			}
			if p.Breeding.From > 0 && !p.Breeding.Polishes() {
				checked++
				if len(byWriter) != 5*(1+p.Parcels) || len(byOthers) != 5*p.Parcels || slices.Max(slices.Collect(maps.Values(byOthers))) > 1 {
					t.Errorf("%s: the islands read %v", topology, p.Reads)
				}
			}
		}
		if checked == 0 {
			t.Errorf("%s: the run never bred", topology)
		}
	}
}

func TestAnIslandWaitsOnlyForThoseThatItReads(t *testing.T) {
	s := newStepper(points(t, 100), Settings{Islands: 4, Topology: Ring, MigrateEvery: 1})
	for _, task := range s.Take()[:2] {
		must(0, s.Finish(task.TaskID, s.do(task).Report, 0))
	}
	if ready := s.Take(); len(ready) != 1 || ready[0].TaskID != (TaskID{Epoch: 1, Island: 1}) {
		t.Errorf("after islands 0 and 1, these are ready: %v", ready)
	}
}

func TestAReportHoldsATourOnlyIfThatBeatsTheGlobalBest(t *testing.T) {
	in := points(t, 100)
	s := newStepper(in, Settings{MigrateEvery: 1, InitialTour: must(Solve(t.Context(), in, Settings{Stop: Stop{Stall: 100}})).Tour})
	if got := decode[report](reportFormat, s.do(s.Take()[0]).Report); got.Tour != nil || *got.Claim != s.bestScore {
		t.Errorf("it claims %v with %d bytes of a tour", got.Claim, len(got.Tour))
	}
}

func TestAnInvalidReportLeavesTheRunUnchanged(t *testing.T) {
	s := newStepper(points(t, 40), Settings{})
	task := s.Take()[0]
	good := s.do(task).Report
	altered := func(alter func(*report)) []byte {
		r := decode[report](reportFormat, good)
		alter(&r)
		return reportFormat.encode(r)
	}
	twice := construct.Rough(s.graph)
	twice[0] = twice[1]
	before := s.Checkpoint()
	for want, bad := range map[string][]byte{
		"twice":          altered(func(r *report) { r.Tour = s.graph.Pack(nil, twice) }),
		"do not fit":     altered(func(r *report) { r.Tour = nil }),
		"what it claims": altered(func(r *report) { r.Claim.Weight-- }),
		"no tour":        altered(func(r *report) { r.Claim = nil }),
		"epoch 5":        altered(func(r *report) { r.Epoch = 5 }),
		"count of ants":  altered(func(r *report) { r.Ants = 1 << 50 }),
		"version 9":      append([]byte{9}, good[1:]...),
		"damaged":        good[:10],
	} {
		if err := s.Finish(task.TaskID, bad, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want it refused for %q, got %v", want, err)
		}
		if !bytes.Equal(s.Checkpoint(), before) || !s.Awaits(task.TaskID) {
			t.Fatalf("a report that was refused for %q changed the run", want)
		}
	}
}

func TestHaltKeepsTheReportsThatCame(t *testing.T) {
	in := points(t, 150)
	for _, topology := range []Topology{Ring, Regions} {
		settings := Settings{Islands: 2, Topology: topology, MigrateEvery: 1}
		s, empty := newStepper(in, settings), newStepper(in, settings)
		task := s.Take()[0]
		s.Interrupt(task.TaskID, s.do(task).Report)
		s.Halt(StopCancelled, 0)
		empty.Halt(StopCancelled, 0)
		if got, fallback := must(s.Result()), must(empty.Result()); got.Cost >= fallback.Cost || got.StopReason != StopCancelled {
			t.Errorf("%s: %v with a report and %v without", topology, got.Cost, fallback.Cost)
		}
	}
}

func TestRegionsRepeatFromCheckpointsAndImproveEveryKind(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		if testing.Short() && (kind.Start || kind.Forbidden) {
			t.Skip("a few kinds are enough for the race detector")
		}
		in, s := kind.Instance(t, random, 80, 2), Settings{Islands: 3, Topology: Regions, MigrateEvery: 2, Stop: Stop{Iterations: 9}}
		s.InitialTour = testcase.RandomTour(random, in) // so that every epoch goes by regions
		stepped := newStepper(in, s)
		first := must(in.Score(s.InitialTour))
		got, err := stepped.finish()
		want, _ := Solve(t.Context(), in, s)
		if !slices.Equal(got.Tour, want.Tour) || !stepped.bestScore.Less(first) || stepped.Drawing.Number == 0 {
			t.Errorf("from %v, Solve gave %v, and restored epochs %v: %v", first, want.Cost, got.Cost, err)
		}
	})
}
