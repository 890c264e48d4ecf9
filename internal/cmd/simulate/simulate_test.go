//go:build unix

package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func TestAPlayGivesTheRealTourAndFeelsItsLink(t *testing.T) {
	in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 1)), 100, 3)
	encoded := testrig.Must(in.MarshalBinary())(t)
	for workers, iterations := range map[int]int{1: 60, 5: 60, 1000: 1} {
		s := run.Settings{Seed: 3, Islands: workers, Stop: run.Stop{Iterations: iterations}}
		const link = 100_000 // bytes a second
		p := testrig.Must(simulate(encoded, s, machines{workers: workers, spread: 3, link: link}))(t)
		if want := testrig.Must(island.Solve(t.Context(), in, s))(t).Cost; p.cost != want {
			t.Errorf("%d workers played a cost of %v, and a real solve gives %v", workers, p.cost, want)
		}
		if least := float64(workers*len(encoded)) / link; p.clock.Seconds() < least {
			t.Errorf("%d workers took %v, but need %.1f s to fetch the instance", workers, p.clock, least)
		}
	}
}

func TestOneWorkersTimeForACost(t *testing.T) {
	solves := []played{{cost: 10, clock: 16 * time.Second}, {cost: 20, clock: 4 * time.Second}, {cost: 40, clock: time.Second}}
	for cost, want := range map[float64]float64{50: 1, 30: 2, 20: 4, 15: 8, 9: 16} {
		if got, longer := timeFor(cost, solves); got != want || longer != (cost < 10) {
			t.Errorf("a cost of %v takes %v s (or longer: %v), want %v", cost, got, longer, want)
		}
	}
}

func TestTheCommandPrintsATableAndDrawsIt(t *testing.T) {
	var table strings.Builder
	o := options{counts: []int{2, 4}, iterations: 2, megabits: 1000, plot: filepath.Join(t.TempDir(), "plot.svg")}
	testrig.Check(t, o.run(&table, []string{filepath.Join(testenv.Root(t), "examples", "drilling.gtsp")}))
	if svg := testrig.Must(os.ReadFile(o.plot))(t); !strings.Contains(table.String(), "\t4\t2\t") || !bytes.Contains(svg, []byte("simulated")) {
		t.Errorf("it printed\n%s\nand drew\n%s", &table, svg)
	}
}
