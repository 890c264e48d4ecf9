package colony

import (
	"fmt"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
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

// Params tunes a colony. A zero or nil field takes the algorithm's default.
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
	// Tau0 defaults to Classical. Focused does not use it.
	Tau0 Tau0 `json:"tau0,omitempty"`
	// NoPheromone searches without pheromone, to measure what it earns.
	NoPheromone bool `json:"no_pheromone,omitempty"`
}

const maxAnts = 10_000_000

// IsFocused reports whether the algorithm is Focused, by name or by default.
func (p Params) IsFocused() bool { return p.Algorithm == "" || p.Algorithm == Focused }

// AntsPerIteration returns Ants, or its default for an instance.
func (p Params) AntsPerIteration(in *gtsp.Instance) int64 {
	switch {
	case p.Ants > 0:
		return int64(p.Ants)
	case in.Ordered():
		return orderedIteration(in.Clusters())
	case p.IsFocused():
		return int64(in.Clusters())
	}
	return hacsAnts
}

// rates are the numeric parameters, with the defaults filled in.
type rates struct{ beta, rho, xi, q0 float64 }

func (p Params) rates(defaults rates) rates {
	or := func(value *float64, fallback float64) float64 {
		if value == nil {
			return fallback
		}
		return *value
	}
	r := rates{or(p.Beta, defaults.beta), or(p.Rho, defaults.rho), or(p.Xi, defaults.xi), or(p.Q0, defaults.q0)}
	if p.NoPheromone {
		r.rho, r.xi = 0, 0
	}
	return r
}

// Validate names the first parameter that is out of range or does not suit in.
func (p Params) Validate(in *gtsp.Instance) error {
	switch p.Algorithm {
	case "", Focused:
	case HACS, HACS0:
		if in.Ordered() {
			return fmt.Errorf("%s cannot keep the precedence between this instance's clusters: use the focused algorithm", p.Algorithm)
		}
		if in.Nodes() > maxHACSNodes {
			return fmt.Errorf("%s is limited to %d nodes and this instance has %d: use the focused algorithm", p.Algorithm, maxHACSNodes, in.Nodes())
		}
	default:
		return fmt.Errorf("unknown algorithm %q: use focused, hacs or hacs0", p.Algorithm)
	}
	switch p.Tau0 {
	case "", Classical, Paper:
	default:
		return fmt.Errorf("unknown tau0 %q: use classical or paper", p.Tau0)
	}
	if p.Ants < 0 || p.Ants > maxAnts {
		return fmt.Errorf("ants must be from 1 to %d, not %d", maxAnts, p.Ants)
	}
	for _, f := range []struct {
		name  string
		value *float64
		limit float64
	}{{"beta", p.Beta, 20}, {"rho", p.Rho, 1}, {"xi", p.Xi, 1}, {"q0", p.Q0, 1}} {
		if f.value != nil && !(*f.value >= 0 && *f.value <= f.limit) {
			return fmt.Errorf("%s must be from 0 to %g, not %g", f.name, f.limit, *f.value)
		}
	}
	return nil
}
