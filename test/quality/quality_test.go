// Package quality fails when the search gets clearly worse. It counts iterations
// and not time, so a busy machine gives the same verdict.
package quality

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

const (
	costsFile = "testdata/costs.json"
	// checkedRuns are averaged. Their seeds are not among those of the measuredRuns.
	checkedRuns, measuredRuns = 4, 40
	firstMeasuredSeed         = 1001
	// errorsAllowed is how many standard errors the average may lie above the measured
	// mean. It is this large because costs have a long upper tail.
	errorsAllowed = 5
	// leastAllowance, a share of the mean, serves where nearly every measured run found the same tour.
	leastAllowance = 0.0005
)

var (
	measure   = flag.Bool("measure", false, "rewrite "+costsFile+" for the cases that run")
	firstSeed = flag.Uint64("seed", 1, "the first seed: another shows whether a failure is bad luck")
)

// costs describes the runs of one case.
type costs struct {
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"deviation"`
}

func (c costs) bound() float64 {
	return c.Mean + max(errorsAllowed*c.Deviation/math.Sqrt(checkedRuns), leastAllowance*c.Mean)
}

func (c costs) percentAbove(cost float64) float64 { return 100 * (cost/c.Mean - 1) }

func TestTheSearchIsNoWorse(t *testing.T) {
	testenv.Slow(t)
	var measured map[string]costs
	testrig.Check(t, json.Unmarshal(testrig.Must(os.ReadFile(costsFile))(t), &measured))
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if *measure {
				measured[c.name] = c.run(t, firstMeasuredSeed, measuredRuns)
				testrig.Check(t, os.WriteFile(costsFile, append(testrig.Must(json.MarshalIndent(measured, "", "  "))(t), '\n'), 0o644))
				return
			}
			t.Parallel()
			want, known := measured[c.name]
			if !known {
				t.Fatal("this case is new: run it with -measure")
			}
			got, report := c.run(t, *firstSeed, checkedRuns).Mean, t.Logf
			if got > want.bound() {
				report = t.Errorf
			}
			report("the mean cost is %.1f, %+.3f%% beside the measured one; %+.3f%% is allowed", got, want.percentAbove(got), want.percentAbove(want.bound()))
		})
	}
}

func (c qualityCase) run(t *testing.T, firstSeed uint64, runs int) costs {
	in, settings := c.instance(t), c.settings
	settings.Stop.Iterations = c.iterations
	var sum, squares float64
	for i := range runs {
		settings.Seed = firstSeed + uint64(i)
		cost := testrig.Must(island.Solve(t.Context(), in, settings))(t).Cost
		sum, squares = sum+cost, squares+cost*cost
	}
	n := float64(runs)
	deviation := math.Sqrt(max(0, squares-sum*sum/n) / (n - 1))
	return costs{Mean: math.Round(10*sum/n) / 10, Deviation: math.Round(10*deviation) / 10}
}
