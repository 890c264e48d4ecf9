// Package campaign describes the outcome of solving many instances with many
// seeds: a row for each run, and a summary for each instance.
package campaign

import (
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Row is the outcome of one run. It has a Cost, an Error, or both if the run
// ended with a tour but had no time to search.
type Row struct {
	Instance   string            `json:"instance"`
	Seed       uint64            `json:"seed"`
	Cost       *float64          `json:"cost"`
	BestKnown  *float64          `json:"best_known"`
	Seconds    float64           `json:"seconds"`
	StopReason island.StopReason `json:"stop_reason"`
	Error      string            `json:"error"`
	Iterations int               `json:"iterations"`
	File       string            `json:"file"`
	Job        string            `json:"job"`
	// Tour is the path of the run's tour file, if one is kept; see Tours.
	Tour string `json:"tour"`
	// Settings holds those that are not defaults, as flags. Release is the one
	// that did the run, if that is known.
	Settings string `json:"settings"`
	Release  string `json:"release"`
	// Fingerprint stands for all that decides the outcome: the file's
	// content, the settings and the seed.
	Fingerprint string `json:"fingerprint,omitempty"`

	recipe *recipe // nil unless the row is from NewRow
}

// Finished reports whether the run searched, and came to its own end with a tour.
func (r Row) Finished() bool {
	return r.Cost != nil && r.Error == "" && r.StopReason != island.StopCancelled
}

// With returns the row with the outcome of job, which has ended.
func (r Row) With(job transport.Job) Row {
	r.Job, r.Seconds, r.Iterations = job.ID, math.Round(job.Seconds*1e4)/1e4, job.Progress.Iterations
	r.Cost, r.StopReason, r.Error = job.Progress.Cost, job.Progress.StopReason, ""
	r.Release = job.Release
	if r.Settings == "" {
		r.Settings = settings.OfJob(job).Flags()
	}
	switch {
	case job.Failure != nil:
		r.Cost, r.Error = nil, job.Failure.Message
	case r.Cost == nil:
		r.StopReason, r.Error = island.StopCancelled, "cancelled before it had a tour"
	case job.Progress.Unsearched():
		r.Error = "the time ran out before any search; the cost is that of a rough first tour"
	}
	return r
}

// Releases counts the finished runs of each release.
func Releases(rows []Row) map[string]int {
	runs := map[string]int{}
	for _, row := range rows {
		if row.Finished() {
			runs[row.Release]++
		}
	}
	return runs
}

// Gap returns by how many percent cost lies above bestKnown, or nil if either
// is missing or there is no such percentage.
func Gap(cost, bestKnown *float64) *float64 {
	switch {
	case cost == nil || bestKnown == nil:
		return nil
	case *cost == *bestKnown:
		return new(0.0)
	case *bestKnown == 0:
		return nil
	}
	return new(100 * (*cost - *bestKnown) / math.Abs(*bestKnown))
}

// Summary sums up the runs of one instance. Its costs and time are those of
// the finished runs, and the costs are nil if there is none.
type Summary struct {
	Instance  string   `json:"instance"`
	Runs      int      `json:"runs"`
	Finished  int      `json:"finished"`
	Failed    int      `json:"failed"`
	Best      *float64 `json:"best"`
	Mean      *float64 `json:"mean"`
	Worst     *float64 `json:"worst"`
	BestKnown *float64 `json:"best_known"`
	// GapPct is the Gap of the mean.
	GapPct *float64 `json:"gap_pct"`
	// Hits counts the runs at or below BestKnown, or without one, at Best.
	Hits        int     `json:"hits"`
	MeanSeconds float64 `json:"mean_seconds"`
}

// Summarize returns a Summary for each instance, in the order of the rows.
func Summarize(rows []Row) []Summary {
	var names []string
	byName := map[string][]Row{}
	for _, row := range rows {
		if byName[row.Instance] == nil {
			names = append(names, row.Instance)
		}
		byName[row.Instance] = append(byName[row.Instance], row)
	}
	summaries := make([]Summary, len(names))
	for i, name := range names {
		summaries[i] = summarize(byName[name])
	}
	return summaries
}

func summarize(rows []Row) Summary {
	s := Summary{Instance: rows[0].Instance, Runs: len(rows), BestKnown: rows[0].BestKnown}
	best, worst, seconds := math.Inf(1), math.Inf(-1), 0.0
	var costs []float64
	for _, row := range rows {
		if row.Finished() {
			costs = append(costs, *row.Cost)
			best, worst, seconds = min(best, *row.Cost), max(worst, *row.Cost), seconds+row.Seconds
		} else if row.Error != "" && row.StopReason != island.StopCancelled {
			s.Failed++
		}
	}
	s.Finished = len(costs)
	if s.Finished == 0 {
		return s
	}
	goal := best
	if s.BestKnown != nil {
		goal = *s.BestKnown
	}
	excess := 0.0 // summed above the best, so that equal costs give exactly that mean
	for _, cost := range costs {
		excess += cost - best
		if cost <= goal {
			s.Hits++
		}
	}
	s.Best, s.Worst, s.Mean = &best, &worst, new(best+excess/float64(s.Finished))
	s.GapPct, s.MeanSeconds = Gap(s.Mean, s.BestKnown), seconds/float64(s.Finished)
	return s
}
