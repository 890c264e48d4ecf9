package run

import (
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Result is the outcome of a run.
type Result struct {
	Tour       gtsp.Tour     `json:"tour"` // in its canonical spelling, but for nodes at one place
	Cost       float64       `json:"cost"`
	StopReason StopReason    `json:"stop_reason"`
	Iterations int           `json:"iterations"` // per island
	Ants       int64         `json:"ants"`       // over all islands
	Topology   Topology      `json:"topology"`   // never Auto
	History    []Improvement `json:"history"`    // thinned to a few hundred
}

// Improvement is a step of the global best.
type Improvement struct {
	Seconds   float64 `json:"seconds"`
	Iteration int     `json:"iteration"`
	Cost      float64 `json:"cost"`
	Island    int     `json:"island"` // from 0; -1 if no island found it
}

// Progress is where a run stands between two epochs.
type Progress struct {
	Epoch      int      `json:"epoch"`
	Iterations int      `json:"iterations"`
	Ants       int64    `json:"ants"`
	Stall      int      `json:"stall"`
	StallLimit int      `json:"stall_limit"` // 0 if there is no such rule
	Topology   Topology `json:"topology"`
	// Cost is that of the global best, or nil while there is no allowed tour.
	Cost *float64 `json:"cost"`
	// IslandCosts holds the same for each island's last report.
	IslandCosts []*float64 `json:"island_costs"`
	// StopReason is empty until the run has ended.
	StopReason StopReason `json:"stop_reason,omitempty"`
}

// Unsearched reports whether the time ran out before the first ant was sent.
// The tour is then only a rough first one, or the initial tour.
func (p Progress) Unsearched() bool { return p.StopReason == StopTimeLimit && p.Ants == 0 }

// Unsearched is as for Progress.
func (r Result) Unsearched() bool {
	return Progress{StopReason: r.StopReason, Ants: r.Ants}.Unsearched()
}

const (
	noIsland   = -1
	maxHistory = 300
)

// Progress returns where the run stands.
func (r *Run) Progress() Progress {
	p := Progress{
		Epoch: r.Epoch, Iterations: r.iterations(r.Ants), Ants: r.AllAnts, Stall: r.stall(), StallLimit: r.settings.Stop.Stall,
		Topology: r.settings.Topology, StopReason: r.StopReason, IslandCosts: make([]*float64, r.settings.Islands),
	}
	if r.Best != nil {
		p.Cost = r.cost(r.bestScore)
	}
	for island, score := range r.Scores[:min(len(r.Scores), r.Islands())] {
		p.IslandCosts[island] = r.cost(score)
	}
	return p
}

// Result returns the best tour so far, or a *gtsp.InfeasibleError if there is
// none that avoids the forbidden arcs. It may be called before the run is Done.
func (r *Run) Result() (Result, error) {
	if r.Best == nil {
		return Result{}, &gtsp.InfeasibleError{Cause: "no island has reported yet"}
	}
	cost := r.cost(r.bestScore)
	if cost == nil && r.AllAnts == 0 && r.instance.Routing() != nil {
		return Result{}, &gtsp.InfeasibleError{Routes: true, Cause: "there is no first plan"}
	} else if cost == nil {
		return Result{}, r.instance.Unsolved(r.graph.Export(r.Best))
	}
	return Result{
		Tour: r.instance.Expand(r.instance.Canonical(r.graph.Export(r.Best))), Cost: *cost, StopReason: r.StopReason,
		Iterations: r.iterations(r.Ants), Ants: r.AllAnts, Topology: r.settings.Topology, History: slices.Clone(r.History),
	}, nil
}

func (r *Run) cost(score gtsp.Score) *float64 {
	if score.Forbidden > 0 {
		return nil
	}
	return new(float64(score.Weight) / r.instance.Scale())
}

// record adds to the history. Once that is full, it drops the step whose
// neighbours are closest together, relative to how far the run had come.
func (r *Run) record(step Improvement) {
	r.History = append(r.History, step)
	if len(r.History) <= maxHistory {
		return
	}
	span := func(i int) float64 {
		return float64(r.History[i+1].Iteration-r.History[i-1].Iteration) / float64(r.History[i].Iteration+step.Iteration/8+1)
	}
	densest := 1
	for i := 2; i < maxHistory; i++ {
		if span(i) < span(densest) {
			densest = i
		}
	}
	r.History = slices.Delete(r.History, densest, densest+1)
}
