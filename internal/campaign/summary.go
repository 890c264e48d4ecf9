// Package campaign describes the outcome of solving many instances with many
// seeds: a row for each run, and a summary for each instance.
package campaign

import (
	"cmp"
	"math"
	"slices"

	"github.com/aclements/go-moremath/stats"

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
	// Varied holds the value of each flag that the campaign varies, as it was typed. No table keeps it.
	Varied map[string]string `json:"varied,omitempty"`
	// Curve outlines how the cost fell.
	Curve []transport.Step `json:"curve,omitempty"`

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
	r.Release, r.Curve = job.Release, job.Curve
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

// Summary sums up the runs of one instance with the same settings. Its costs and time are
// those of the finished runs, and the costs are nil if there is none.
type Summary struct {
	Instance    string   `json:"instance"`
	Settings    string   `json:"settings" doc:"The flags that are not defaults"`
	Runs        int      `json:"runs"`
	Finished    int      `json:"finished" doc:"The runs that came to their own end with a tour. The costs and the time are theirs"`
	Failed      int      `json:"failed"`
	Best        *float64 `json:"best"`
	Mean        *float64 `json:"mean"`
	Worst       *float64 `json:"worst"`
	Deviation   *float64 `json:"deviation" doc:"The sample standard deviation, from two runs up"`
	BestKnown   *float64 `json:"best_known"`
	GapPct      *float64 `json:"gap_pct" doc:"By how many percent the mean lies above the best known cost"`
	Hits        int      `json:"hits" doc:"The runs at or below the best known cost, or without one, at the instance's best run"`
	MeanSeconds float64  `json:"mean_seconds"`
}

// Summarize returns a Summary for each instance and setting, in the order of the rows.
func Summarize(rows []Row) []Summary {
	type key struct{ instance, settings string }
	var keys []key
	byKey, lowest := map[key][]Row{}, Lowest(rows)
	for _, row := range rows {
		k := key{row.Instance, row.Settings}
		if byKey[k] == nil {
			keys = append(keys, k)
		}
		byKey[k] = append(byKey[k], row)
	}
	summaries := make([]Summary, len(keys))
	for i, k := range keys {
		summaries[i] = summarize(byKey[k], lowest[k.instance])
	}
	return summaries
}

// Varies reports whether the rows have several settings.
func Varies(rows []Row) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return r.Settings != rows[0].Settings })
}

// Lowest returns the cost of each instance's best finished run.
func Lowest(rows []Row) map[string]*float64 {
	lowest := map[string]*float64{}
	for _, row := range rows {
		if known := lowest[row.Instance]; row.Finished() && (known == nil || *row.Cost < *known) {
			lowest[row.Instance] = row.Cost
		}
	}
	return lowest
}

func summarize(rows []Row, lowest *float64) Summary {
	s := Summary{Instance: rows[0].Instance, Settings: rows[0].Settings, Runs: len(rows), BestKnown: rows[0].BestKnown}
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
	goal := *cmp.Or(s.BestKnown, lowest)
	excess := 0.0 // summed above the best, so that equal costs give exactly that mean
	for _, cost := range costs {
		excess += cost - best
		if cost <= goal {
			s.Hits++
		}
	}
	s.Best, s.Worst, s.Mean = &best, &worst, new(best+excess/float64(s.Finished))
	s.GapPct, s.MeanSeconds = Gap(s.Mean, s.BestKnown), seconds/float64(s.Finished)
	if s.Finished > 1 {
		s.Deviation = new(stats.StdDev(costs))
	}
	return s
}
