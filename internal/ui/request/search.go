package request

import (
	"fmt"
	"math"

	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

const (
	maxSeeds = 100_000
	maxCount = math.MaxInt32
)

func (f *Solve) registerSearch(flags *pflag.FlagSet) {
	s := &f.Settings
	s.Colony.Algorithm, s.Topology, f.Seeds = colony.Focused, island.Auto, 1
	option.InGroup(flags, "Stop rules (the first to hold ends a run; by default, --stall 300, or more for large clusters)", func() {
		flags.Var(option.Duration(&s.Stop.TimeLimit), "time-limit", "stop after this long, such as 10s or 5m; a bare number is seconds")
		flags.Var(option.Count(&s.Stop.Stall, maxCount), "stall", "stop after N iterations in a row without a better tour")
		flags.Var(option.Count(&s.Stop.Iterations, maxCount), "iterations", "stop after N iterations of each island")
		flags.Var(option.Number(&s.Stop.Target, "COST"), "target", "also stop at this cost or below")
	})
	option.InGroup(flags, "Search", func() {
		flags.Var(option.Seed(&s.Seed), "seed", "seed of the random choices")
		flags.Var(option.Count(&f.Seeds, maxSeeds), "seeds", "a portfolio: N independent runs from --seed up, and the best of them combined")
		flags.StringVar(&f.InitialTour, "initial-tour", "",
			"start from the tour in this `FILE`, or from that of a job's id or a campaign's table; it is repaired if a few clusters differ")
		flags.Var(option.Count(&s.Islands, island.MaxIslands), "islands",
			"colonies in a run (default: one for each thread or worker slot; one in a campaign or portfolio)")
		option.AddChoice(flags, &s.Topology, "topology", "how islands cooperate", island.Auto, island.Ring, island.Full, island.Regions, island.None)
		flags.Var(option.Count(&s.MigrateEvery, maxCount), "migrate-every", "iterations between exchanges (default: few at first, then more)")
		flags.BoolVar(&s.NoSnapshots, "no-snapshots", false, "exchange tours but no pheromone")
	})
	option.InGroup(flags, "Colony (the defaults depend on the algorithm)", func() {
		option.AddChoice(flags, &s.Colony.Algorithm, "algorithm", "the kind of colony", colony.Focused, colony.HACS, colony.HACS0)
		flags.Var(option.Count(&s.Colony.Ants, maxCount), "ants", "ants in an iteration")
		flags.Var(option.Number(&s.Colony.Beta, "X"), "beta", "how strongly ants prefer near nodes, 0 to 20")
		flags.Var(option.Number(&s.Colony.Rho, "X"), "rho", "rate of the global pheromone update, 0 to 1")
		flags.Var(option.Number(&s.Colony.Xi, "X"), "xi", "rate at which ants wear pheromone off, 0 to 1")
		flags.Var(option.Number(&s.Colony.Q0, "X"), "q0", "chance that an ant takes the heaviest edge, 0 to 1")
		option.AddChoice(flags, &s.Colony.Tau0, "tau0", "initial pheromone of hacs", colony.Classical, colony.Paper)
		flags.BoolVar(&s.Colony.NoPheromone, "no-pheromone", false, "search without pheromone, to see what it earns")
	})
}

// Validate checks what can be checked before any file is read.
func (f *Solve) Validate() error {
	if f.Settings.Seed > math.MaxUint64-uint64(f.Seeds-1) {
		return fmt.Errorf("--seeds %d from --seed %d passes the largest seed", f.Seeds, f.Settings.Seed)
	}
	// What does not suit the smallest instance suits none.
	smallest, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}}, Points: []gtsp.Point{{}}, Metric: gtsp.Euclidean})
	if err != nil {
		return err
	}
	return f.Settings.Validate(smallest)
}
