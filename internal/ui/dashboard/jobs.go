package dashboard

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxCurves is the number of islands whose convergence a job's detail holds.
const maxCurves = 64

type jobView struct {
	ID         string            `json:"id"`
	Instance   string            `json:"instance"`
	Nodes      int               `json:"nodes"`
	Clusters   int               `json:"clusters"`
	Campaign   string            `json:"campaign"`
	State      transport.State   `json:"state"`
	StopReason island.StopReason `json:"stop_reason"`
	Error      string            `json:"error"`
	Algorithm  colony.Algorithm  `json:"algorithm"`
	Seed       uint64            `json:"seed"`
	Islands    int               `json:"islands"`
	Submitted  time.Time         `json:"submitted"`
	Seconds    float64           `json:"seconds"`
	Iterations int               `json:"iterations"`
	Cost       *float64          `json:"cost"`
	BestKnown  *float64          `json:"best_known"`
	GapPct     *float64          `json:"gap_pct"`
	Cancelling bool              `json:"cancelling"`
	Unsearched bool              `json:"unsearched"`
	Waiting    string            `json:"waiting"`
}

type jobDetail struct {
	jobView
	InstanceHash    string                 `json:"instance_hash"`
	Settings        settings.Chosen        `json:"settings"`
	Release         string                 `json:"release"`
	Topology        island.Topology        `json:"topology"`
	Ants            int64                  `json:"ants"`
	Stall           int                    `json:"stall"`
	Limits          limitsView             `json:"limits"`
	IslandCosts     []*float64             `json:"island_costs"`
	History         []island.Improvement   `json:"history"`
	IslandHistories [][]island.Improvement `json:"island_histories"`
}

type limitsView struct {
	Stall      int      `json:"stall"`
	Iterations int      `json:"iterations"`
	Seconds    float64  `json:"seconds"`
	Target     *float64 `json:"target"`
}

func viewJob(job transport.Job) jobView {
	view := jobView{
		ID: job.ID, Instance: job.Name, Nodes: cmp.Or(job.Input.Strokes, job.Input.Nodes), Clusters: job.Input.Clusters, Campaign: job.Campaign,
		State: job.State, StopReason: job.Progress.StopReason,
		Algorithm: cmp.Or(job.Settings.Colony.Algorithm, colony.Focused), Seed: job.Settings.Seed, Islands: job.Settings.Islands,
		Submitted: job.Submitted, Seconds: job.Seconds, Iterations: job.Progress.Iterations,
		Cost: job.Progress.Cost, BestKnown: job.BestKnown, GapPct: campaign.Gap(job.Progress.Cost, job.BestKnown),
		Cancelling: job.Cancelling && !job.State.Final(), Unsearched: job.Progress.Unsearched(), Waiting: job.Waiting,
	}
	if job.Failure != nil {
		view.Error, view.Cost, view.GapPct = job.Failure.Message, nil, nil
	}
	return view
}

func (a *api) findJob(r *http.Request) (transport.Job, error) {
	id, err := checkedID(r.PathValue("id"))
	if err != nil {
		return transport.Job{}, err
	}
	return a.client.Job(r.Context(), id)
}

func (a *api) job(r *http.Request) (any, error) {
	job, err := a.findJob(r)
	if err != nil {
		return nil, err
	}
	result, err := a.bestTour(r.Context(), job)
	if err != nil && !hasNoTour(err) {
		return nil, err
	}
	stop := job.Settings.Stop
	detail := jobDetail{
		jobView: viewJob(job), InstanceHash: job.Input.Instance, Settings: settings.OfJob(job), Release: job.Release,
		Topology: job.Progress.Topology, Ants: job.Progress.Ants, Stall: job.Progress.Stall,
		Limits:      limitsView{cmp.Or(job.Progress.StallLimit, stop.Stall), stop.Iterations, stop.TimeLimit.Seconds(), stop.Target},
		IslandCosts: orEmpty(job.Progress.IslandCosts), History: orEmpty(result.History), IslandHistories: [][]island.Improvement{},
	}
	// The job and its tour are stored apart. A cost here promises that there is a tour.
	detail.Cost, detail.GapPct = nil, nil
	if err == nil {
		detail.Cost, detail.GapPct = &result.Cost, campaign.Gap(&result.Cost, job.BestKnown)
	}
	for _, history := range window(result.Islands, transport.Page{Limit: maxCurves}) {
		detail.IslandHistories = append(detail.IslandHistories, orEmpty(history))
	}
	return detail, nil
}

func (a *api) jobs(r *http.Request) (any, error) {
	listing, err := listingOf[jobView](r)
	if err != nil {
		return nil, err
	}
	scope, state := r.URL.Query().Get("campaign"), transport.State(r.URL.Query().Get("state"))
	if state == "" && !listing.needsAll() {
		jobs, total, err := a.listJobs(r.Context(), scope, listing.page)
		return listing.paged(viewAll(jobs, viewJob), total), err
	}
	if state != "" && state != transport.Queued && state != transport.Running && !state.Final() {
		return nil, problem{http.StatusBadRequest, fmt.Sprintf("state must be queued, running, done, cancelled or failed, not %q", state)}
	}
	jobs, _, err := a.listJobs(r.Context(), scope, transport.Page{Limit: maxOffset})
	jobs = slices.DeleteFunc(jobs, func(job transport.Job) bool { return state != "" && job.State != state })
	return listing.of(viewAll(jobs, viewJob)), err
}

// listJobs lists the jobs outside campaigns and then each campaign's runs, as
// far as scope includes them. It reads only the runs that reach into the page.
func (a *api) listJobs(ctx context.Context, scope string, page transport.Page) (jobs []transport.Job, total int, err error) {
	var campaigns []transport.Campaign
	switch scope {
	case "none":
		return a.client.Jobs(ctx, page)
	case "":
		jobs, total, err = a.client.Jobs(ctx, page)
		if err == nil {
			campaigns, _, err = a.client.Campaigns(ctx, transport.Page{})
		}
	default:
		campaigns = make([]transport.Campaign, 1)
		campaigns[0], err = a.findCampaign(ctx, scope)
	}
	if err != nil {
		return nil, 0, err
	}
	for _, c := range campaigns {
		rest := transport.Page{Offset: max(0, page.Offset-total), Limit: page.Limit - len(jobs)}
		if rest.Limit > 0 && rest.Offset < c.Runs {
			runs, err := a.runs.of(ctx, c)
			if err != nil {
				return nil, 0, err
			}
			jobs = append(jobs, window(runs.jobs, rest)...)
		}
		total += c.Runs
	}
	return jobs, total, nil
}
