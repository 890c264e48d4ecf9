package colony

import (
	"cmp"
	"fmt"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
)

// Algorithm names a kind of colony.
type Algorithm string

// The algorithms.
const (
	// Focused ants each change a few edges of the colony's current tour.
	Focused Algorithm = "focused"
	// HACS is Reihaneh and Karapetyan's hybrid ant colony system.
	HACS Algorithm = "hacs"
	// HACS0 is HACS without cluster optimization.
	HACS0 Algorithm = "hacs0"
)

// Tau0 names a rule for HACS's initial pheromone, in terms of the cost w of
// the nearest-neighbour tour.
type Tau0 string

// The rules for the initial pheromone.
const (
	// Classical is 1/(nodes·w), which reproduces the paper's results.
	Classical Tau0 = "classical"
	// Paper is ants/w, as the paper prints it.
	Paper Tau0 = "paper"
)

// Params tunes a colony. A zero or nil field takes the algorithm's default. One
// that is set is refused if the search for the instance has no use for it.
type Params struct {
	// Algorithm defaults to Focused.
	Algorithm Algorithm `json:"algorithm,omitempty"`
	// Ants is the number of ants in an iteration: by default 10 in HACS, and
	// one for each cluster in Focused, or up to eight under precedence.
	Ants int `json:"ants,omitempty"`
	// Beta, from 0 to 20, is how strongly ants prefer near nodes.
	Beta *float64 `json:"beta,omitempty"`
	// Rho, from 0 to 1, is the rate at which good edges gain pheromone.
	Rho *float64 `json:"rho,omitempty"`
	// Xi, from 0 to 1, is the rate at which an ant wears off the pheromone it follows.
	Xi *float64 `json:"xi,omitempty"`
	// Q0, from 0 to 1, is the chance that an ant takes the heaviest edge outright.
	Q0 *float64 `json:"q0,omitempty"`
	// Tau0 defaults to Classical. Only HACS and HACS0 take it.
	Tau0 Tau0 `json:"tau0,omitempty"`
	// NoPheromone searches without pheromone, to measure what it earns.
	NoPheromone bool `json:"no_pheromone,omitempty"`
}

const maxAnts = 10_000_000

func (p Params) rates(defaults pheromone.Rates) pheromone.Rates {
	r := pheromone.Rates{
		Beta: *cmp.Or(p.Beta, &defaults.Beta), Rho: *cmp.Or(p.Rho, &defaults.Rho),
		Xi: *cmp.Or(p.Xi, &defaults.Xi), Q0: *cmp.Or(p.Q0, &defaults.Q0),
	}
	if p.NoPheromone {
		r.Rho, r.Xi = 0, 0
	}
	return r
}

// validate names the first parameter that is out of range, or that an engine would ignore.
func (p Params) validate(traits engine.Traits) error {
	if p.Tau0 != "" && p.Tau0 != Classical && p.Tau0 != Paper {
		return fmt.Errorf("unknown tau0 %q: use classical or paper", p.Tau0)
	}
	if p.Ants < 0 || p.Ants > maxAnts {
		return fmt.Errorf("ants must be from 1 to %d, not %d", maxAnts, p.Ants)
	}
	var refusal error
	for _, f := range []struct {
		name  engine.Setting
		value *float64
		limit float64
	}{{engine.Beta, p.Beta, 20}, {engine.Rho, p.Rho, 1}, {engine.Xi, p.Xi, 1}, {engine.Q0, p.Q0, 1}} {
		if f.value == nil {
			continue
		}
		if !(*f.value >= 0 && *f.value <= f.limit) {
			return fmt.Errorf("%s must be from 0 to %g, not %g", f.name, f.limit, *f.value)
		}
		refusal = cmp.Or(refusal, traits.Refuse(f.name))
	}
	if p.Tau0 != "" {
		refusal = cmp.Or(refusal, traits.Refuse(engine.Tau0))
	}
	if p.NoPheromone {
		refusal = cmp.Or(refusal, traits.Refuse(engine.NoPheromone))
	}
	return refusal
}
