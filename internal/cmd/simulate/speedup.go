//go:build unix

package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// measure plays each number of workers, and then one worker for as long as all of
// them together, half as long, and so on until its tour is worse than any of theirs.
func (o options) measure(out io.Writer, file *format.File) (curve plot.SpeedUps, err error) {
	encoded, err := file.Instance.MarshalBinary()
	if err != nil {
		return curve, err
	}
	solve := func(workers, iterations int) (p played) {
		if m := o.machines; err == nil {
			m.workers = workers
			p, err = simulate(encoded, run.Settings{Seed: o.seed, Islands: workers, Stop: run.Stop{Iterations: iterations}}, m)
		}
		return p
	}
	row := func(workers, iterations int, p played, speedUp string) {
		fmt.Fprintf(out, "%s\t%d\t%d\t%s\t%.2f\t%.2f\t%.2f\t%.2f\t%s\n", file.Name, workers, iterations, strconv.FormatFloat(p.cost, 'f', -1, 64),
			p.clock.Seconds(), p.worker.Seconds(), p.coordinator.Seconds(), float64(p.bytes)/1e6/p.worker.Seconds()/float64(workers), speedUp)
	}
	var many, one []played
	worst := math.Inf(-1)
	for _, workers := range o.counts {
		many = append(many, solve(workers, o.iterations))
		worst = max(worst, many[len(many)-1].cost)
	}
	for iterations := o.iterations * slices.Max(o.counts); iterations > 0 && err == nil; iterations /= 2 {
		p := solve(1, iterations)
		one = append(one, p)
		row(1, iterations, p, "")
		if p.cost > worst {
			break
		}
	}
	if err != nil {
		return curve, err
	}
	curve.Name = file.Name
	for i, p := range many {
		alone, longer := timeFor(p.cost, one)
		speedUp, text := alone/p.clock.Seconds(), "%.1f"
		if longer {
			text = "over %.1f"
		}
		row(o.counts[i], o.iterations, p, fmt.Sprintf(text, speedUp))
		curve.Workers, curve.Times = append(curve.Workers, o.counts[i]), append(curve.Times, speedUp)
	}
	return curve, nil
}

// timeFor returns the seconds after which one worker first reaches a cost, given its
// solves from the longest to the shortest. Between two it goes by the logarithm of the
// time. If none reaches the cost, it returns the longest, and says that it takes longer.
func timeFor(cost float64, solves []played) (seconds float64, longer bool) {
	for i, p := range slices.Backward(solves) {
		if p.cost > cost {
			continue
		}
		if i == len(solves)-1 {
			return p.clock.Seconds(), false
		}
		worse := solves[i+1]
		return worse.clock.Seconds() * math.Pow(p.clock.Seconds()/worse.clock.Seconds(), (worse.cost-cost)/(worse.cost-p.cost)), false
	}
	return solves[0].clock.Seconds(), true
}
