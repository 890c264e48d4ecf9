package colony_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// toy is a whole engine. Each ant swaps two stops, and keeps that if the tour is
// shorter. It counts its ants in a state of its own.
type toy struct{}

type toyMemory struct{ Ants int64 }

func init() {
	colony.Prefer(func(_ *gtsp.Instance, p colony.Params) (colony.Engine, error) {
		if p.Algorithm != "toy" {
			return nil, nil
		}
		return toy{}, nil
	})
}

func (toy) Traits() engine.Traits {
	return engine.Traits{Name: "the toy", Iteration: 100, ShortestEpoch: 200, LongestEpoch: 400, RunsBeam: true}
}

func (toy) Step(_ context.Context, p *engine.Problem, s *engine.State, e engine.Epoch) (tally engine.Tally, err error) {
	var own toyMemory
	if err := s.Load(&own); err != nil {
		return tally, err
	}
	if s.Best == nil {
		s.Best = construct.Rough(p.Graph)
	}
	best := engine.NewElite(p.Graph, s.Best, e.Migrants)
	for best.Ants < e.Ants {
		best.Ants, own.Ants = best.Ants+1, own.Ants+1
		t, i, j := slices.Clone(best.Tour), int(own.Ants)%p.Clusters(), s.Random.Below(p.Clusters())
		t[i], t[j] = t[j], t[i]
		if gain := best.TourLength - p.Length(t); gain > 0 {
			best.Tour = t
			best.Gained(gain)
		}
	}
	s.Best = best.Tour
	return best.Tally, s.Save(own)
}

func (toy) Combine(_ context.Context, _ *engine.Problem, tours []graph.Tour) (graph.Tour, error) {
	return tours[0], nil
}

func TestAToyEngineRunsLocallyAndOverNATS(t *testing.T) {
	in := testcase.Kind{}.Instance(t, rand.New(rand.NewPCG(1, 1)), 60, 3)
	s := island.Settings{Colony: colony.Params{Algorithm: "toy"}, Islands: 3, Stop: island.Stop{Iterations: 20}}
	here := testrig.Must(island.Solve(t.Context(), in, s))(t)
	if here.Ants != 3*20*100 || len(here.History) < 2 {
		t.Errorf("%d ants improved the tour %d times", here.Ants, len(here.History))
	}

	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 2}))(t)
	defer system.Close()
	input := testrig.Must(system.Client.Upload(t.Context(), in, nil))(t)
	job := testrig.Must(system.Client.Submit(t.Context(), transport.Run{Input: input, Settings: s}))(t)
	testrig.Must(system.Client.Wait(t.Context(), job.ID, nil))(t)
	if there := testrig.Must(system.Client.Result(t.Context(), job.ID))(t); !slices.Equal(there.Tour, here.Tour) {
		t.Errorf("the tour costs %v over NATS, and %v locally", there.Cost, here.Cost)
	}

	s.Colony.Beta = new(1.0)
	if err := s.Validate(in); err == nil || !strings.Contains(err.Error(), "beta cannot be used with the toy") {
		t.Errorf("a setting that the toy ignores gave %v", err)
	}
}
