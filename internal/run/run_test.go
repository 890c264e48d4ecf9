package run

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
)

func decode(state State) (s engine.State) {
	if err := stateFormat.decode(state, &s); err != nil {
		panic(err)
	}
	return s
}

func TestMigrantsAndSnapshotsChangeTheNeighbour(t *testing.T) {
	for _, algorithm := range []colony.Algorithm{colony.Focused, colony.HACS} {
		in := points(t, 200)
		s := Settings{Colony: colony.Params{Algorithm: algorithm}, Islands: 2, Topology: Ring, MigrateEvery: 2}
		run := must(New(in, s))
		states, reports := epoch(run, make([]State, 2))
		if err := run.Advance(reports, 0); err != nil {
			t.Fatal(err)
		}
		plan, costs := run.Plan(), run.Progress().IslandCosts
		behind, ahead := 0, 1
		if *costs[0] < *costs[1] {
			behind, ahead = 1, 0
		}
		if !slices.Equal(plan.Sources[behind], []int{ahead}) || *costs[0] == *costs[1] {
			t.Fatalf("%s: sources %v, costs %v and %v", algorithm, plan.Sources, *costs[0], *costs[1])
		}
		after := func(ants int64, noSnapshots bool, migrants ...State) engine.State {
			s.NoSnapshots, plan.Work = noSnapshots, workFormat.encode(work{Ants: ants, Goal: run.goal()})
			state, _, err := NewModel(in).RunEpoch(t.Context(), s, plan, behind, states[behind], migrants)
			return decode(must(state, err))
		}

		// With no ants, whatever changes came from the migrant.
		alone, tourOnly, both := after(0, false), after(0, true, states[ahead]), after(0, false, states[ahead])
		if length := run.graph.Length; length(tourOnly.Best) >= length(alone.Best) || length(tourOnly.Best) > length(decode(states[ahead]).Best) {
			t.Errorf("%s: the migrant's tour did not arrive", algorithm)
		}
		if !bytes.Equal(alone.Snapshot, tourOnly.Snapshot) || bytes.Equal(tourOnly.Snapshot, both.Snapshot) {
			t.Errorf("%s: the pheromone must change with a snapshot, and only then", algorithm)
		}
		// The same random numbers then send the ants elsewhere.
		tourOnly, both = after(200, true, states[ahead]), after(200, false, states[ahead])
		if slices.Equal(tourOnly.Best, both.Best) && slices.Equal(tourOnly.Current, both.Current) {
			t.Errorf("%s: the snapshot did not steer the ants", algorithm)
		}
	}
}

func TestSourcesByTopology(t *testing.T) {
	in := points(t, 150)
	for topology, migrants := range map[Topology]int{None: 0, Ring: 1, Regions: 1, Full: fullMigrants} {
		run := must(New(in, Settings{Islands: 5, Topology: topology, MigrateEvery: 1}))
		_, reports := epoch(run, make([]State, 5))
		if err := run.Advance(reports, 0); err != nil {
			t.Fatal(err)
		}
		for island, sources := range run.Plan().Sources {
			if len(sources) != migrants || slices.Contains(sources, island) {
				t.Errorf("%s: island %d reads %v", topology, island, sources)
			}
		}
	}
}

func TestAnInvalidReportLeavesTheRunUnchanged(t *testing.T) {
	run := must(New(points(t, 40), Settings{Islands: 2}))
	_, reports := epoch(run, make([]State, 2))
	altered := func(alter func(*report)) Report {
		var r report
		if err := reportFormat.decode(reports[1], &r); err != nil {
			t.Fatal(err)
		}
		alter(&r)
		return reportFormat.encode(r)
	}
	before := run.Checkpoint()
	for want, bad := range map[string]Report{
		"twice":          altered(func(r *report) { r.Best[0] = r.Best[1] }),
		"does not exist": altered(func(r *report) { r.Best[0] = 1 << 20 }),
		"each cluster":   altered(func(r *report) { r.Best = r.Best[1:] }),
		"epoch 5":        altered(func(r *report) { r.Epoch = 5 }),
		"count of ants":  altered(func(r *report) { r.Ants = 1 << 50 }),
		"version 9":      append(Report{9}, reports[1][1:]...),
		"damaged":        reports[1][:10],
	} {
		err := run.Advance([]Report{reports[0], bad}, 0)
		if invalid, ok := errors.AsType[*ReportError](err); !ok || invalid.Island != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("want island 1 refused for %q, got %v", want, err)
		}
		if !bytes.Equal(run.Checkpoint(), before) {
			t.Fatalf("a report that was refused for %q changed the run", want)
		}
	}
}

func TestHaltKeepsTheReportsThatCame(t *testing.T) {
	in := points(t, 150)
	for _, topology := range []Topology{Ring, Regions} {
		s := Settings{Islands: 2, Topology: topology, MigrateEvery: 1}
		run, empty := must(New(in, s)), must(New(in, s))
		_, reports := epoch(run, make([]State, 2))
		run.Halt(StopCancelled, []Report{nil, reports[1]}, 0)
		empty.Halt(StopCancelled, nil, 0)
		if got, fallback := must(run.Result()), must(empty.Result()); got.Cost >= fallback.Cost || got.StopReason != StopCancelled {
			t.Errorf("%s: %v with a report and %v without", topology, got.Cost, fallback.Cost)
		}
	}
}
