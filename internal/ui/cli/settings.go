package cli

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

const (
	maxSeeds = 100_000
	maxCount = math.MaxInt32
)

// searchFlags say how to search and when to stop.
type searchFlags struct {
	settings    island.Settings
	seeds       int
	initialTour string
	// warmStart is what that file says. Its nodes depend on the instance.
	warmStart *tourfile.Tour
}

func (f *searchFlags) register(cmd *cobra.Command, seedsUsage string) {
	flags, s := cmd.Flags(), &f.settings
	s.Colony.Algorithm, s.Topology, f.seeds = colony.Focused, island.Auto, 1
	inGroup(cmd, "Stop rules (the first to hold ends a run; by default, --stall 300, or more for large clusters)", func() {
		flags.Var(duration(&s.Stop.TimeLimit), "time-limit", "stop after this long, such as 10s or 5m")
		flags.Var(count(&s.Stop.Stall, maxCount), "stall", "stop after N iterations in a row without a better tour")
		flags.Var(count(&s.Stop.Iterations, maxCount), "iterations", "stop after N iterations of each island")
		flags.Var(number(&s.Stop.Target, "COST"), "target", "also stop at this cost or below")
	})
	inGroup(cmd, "Search", func() {
		flags.Var(seed(&s.Seed), "seed", "seed of the random choices")
		flags.Var(count(&f.seeds, maxSeeds), "seeds", seedsUsage)
		flags.StringVar(&f.initialTour, "initial-tour", "", "start from the tour in this `FILE`; the result is never worse")
		flags.Var(count(&s.Islands, island.MaxIslands), "islands",
			"colonies in a run (default: one for each thread or worker slot; one in a campaign or portfolio)")
		addChoice(cmd, &s.Topology, "topology", "how islands cooperate", island.Auto, island.Ring, island.Full, island.Regions, island.None)
		flags.Var(count(&s.MigrateEvery, maxCount), "migrate-every", "iterations between exchanges (default: few at first, then more)")
		flags.BoolVar(&s.NoSnapshots, "no-snapshots", false, "exchange tours but no pheromone")
	})
	inGroup(cmd, "Colony (the defaults depend on the algorithm)", func() {
		addChoice(cmd, &s.Colony.Algorithm, "algorithm", "the kind of colony", colony.Focused, colony.HACS, colony.HACS0)
		flags.Var(count(&s.Colony.Ants, maxCount), "ants", "ants in an iteration")
		flags.Var(number(&s.Colony.Beta, "X"), "beta", "how strongly ants prefer near nodes, 0 to 20")
		flags.Var(number(&s.Colony.Rho, "X"), "rho", "rate of the global pheromone update, 0 to 1")
		flags.Var(number(&s.Colony.Xi, "X"), "xi", "rate at which ants wear pheromone off, 0 to 1")
		flags.Var(number(&s.Colony.Q0, "X"), "q0", "chance that an ant takes the heaviest edge, 0 to 1")
		addChoice(cmd, &s.Colony.Tau0, "tau0", "initial pheromone of hacs", colony.Classical, colony.Paper)
		flags.BoolVar(&s.Colony.NoPheromone, "no-pheromone", false, "search without pheromone, to see what it earns")
	})
}

// validate checks what can be checked before any file is read.
func (f *searchFlags) validate() error {
	if f.settings.Seed > math.MaxUint64-uint64(f.seeds-1) {
		return badInputf("--seeds %d from --seed %d passes the largest seed", f.seeds, f.settings.Seed)
	}
	// What does not suit the smallest instance suits none.
	smallest, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}}, Points: []gtsp.Point{{}}, Metric: gtsp.Euclidean})
	if err != nil {
		return err
	}
	return badInput(f.settings.Validate(smallest))
}

// run returns the settings of the i-th of several runs on one instance.
func (f *searchFlags) run(i int) island.Settings {
	s := f.settings
	s.Seed += uint64(i)
	s.Islands = max(s.Islands, 1)
	return s
}
