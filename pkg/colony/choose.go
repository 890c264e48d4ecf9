package colony

import (
	"cmp"
	"fmt"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/engine/cover"
	"github.com/myrmex-gtsp/myrmex/internal/engine/focused"
	"github.com/myrmex-gtsp/myrmex/internal/engine/hacs"
	"github.com/myrmex-gtsp/myrmex/internal/engine/precedence"
	"github.com/myrmex-gtsp/myrmex/internal/engine/routes"
	"github.com/myrmex-gtsp/myrmex/internal/engine/shortlist"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Engine is a method of search with its parameters. Its Traits().Name says which.
type Engine = engine.Engine

// candidate returns its engine if that is the one for an instance, and else nil.
type candidate func(in *gtsp.Instance, p Params) (Engine, error)

// candidates are asked in order.
var candidates = []candidate{published, byInstance}

// Choose returns the engine that searches an instance. Its error names a
// parameter that is out of range, or that the engine cannot honour.
func Choose(in *gtsp.Instance, p Params) (Engine, error) {
	if err := in.CheckStart(); err != nil {
		return nil, err
	}
	for _, candidate := range candidates {
		chosen, err := candidate(in, p)
		if err != nil {
			return nil, err
		}
		if chosen != nil {
			return chosen, p.validate(chosen.Traits())
		}
	}
	return nil, fmt.Errorf("unknown algorithm %q: use focused, hacs or hacs0", p.Algorithm)
}

func published(in *gtsp.Instance, p Params) (Engine, error) {
	if p.Algorithm != HACS && p.Algorithm != HACS0 {
		return nil, nil
	}
	if err := hacs.Check(in); err != nil {
		return nil, fmt.Errorf("%s %w: use the focused algorithm", p.Algorithm, err)
	}
	return hacs.Engine{
		Instance: in, Rates: p.rates(hacs.DefaultRates), Ants: int64(cmp.Or(p.Ants, hacs.DefaultAnts)),
		OptimizeClusters: p.Algorithm == HACS, PaperTau0: p.Tau0 == Paper,
	}, nil
}

func byInstance(in *gtsp.Instance, p Params) (Engine, error) {
	usual := focused.Engine{Instance: in, Rates: p.rates(focused.DefaultRates), NoPheromone: p.NoPheromone}
	switch {
	case cmp.Or(p.Algorithm, Focused) != Focused:
		return nil, nil
	case in.Routing() != nil:
		return routes.Engine{Instance: in, Rates: p.rates(routes.DefaultRates)}, nil
	case in.Summary().Ordered:
		return precedence.Engine{Instance: in}, nil
	case cover.Suits(in):
		return cover.Engine{Instance: in}, nil
	case shortlist.Suits(in):
		return shortlist.Engine{Focused: usual}, nil
	}
	return usual, nil
}
