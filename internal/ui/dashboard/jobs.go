package dashboard

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxCurves is the number of islands whose convergence a job's detail holds.
const maxCurves = 64

// JobView is a job in a list.
type JobView struct {
	ID         string            `json:"id"`
	Name       string            `json:"name" doc:"What lists call it: the option name, or else its instance's"`
	Instance   string            `json:"instance"`
	Nodes      int               `json:"nodes"`
	Clusters   int               `json:"clusters"`
	Campaign   string            `json:"campaign" doc:"The campaign or portfolio that it belongs to"`
	State      transport.State   `json:"state" enum:"queued,running,done,cancelled,failed"`
	StopReason island.StopReason `json:"stop_reason" doc:"Why it ended"`
	Error      string            `json:"error" doc:"Why it failed"`
	Algorithm  colony.Algorithm  `json:"algorithm"`
	Seed       uint64            `json:"seed"`
	Islands    int               `json:"islands" doc:"It may be 0 while the job is queued"`
	Submitted  time.Time         `json:"submitted"`
	Seconds    float64           `json:"seconds" doc:"How long it has run"`
	Iterations int               `json:"iterations" doc:"Of each island"`
	Cost       *float64          `json:"cost" doc:"That of the best tour so far"`
	BestKnown  *float64          `json:"best_known"`
	GapPct     *float64          `json:"gap_pct" doc:"By how many percent the cost lies above the best known"`
	Cancelling bool              `json:"cancelling" doc:"Whether it has been told to end, and has not yet"`
	Unsearched bool              `json:"unsearched" doc:"Whether its time ran out before any search, so that its tour is only a rough first one"`
	Waiting    string            `json:"waiting" doc:"Why it cannot go on, if it cannot"`
}

// JobDetail is a job on its own. Of a portfolio, it describes the best run so far.
type JobDetail struct {
	JobView
	InstanceHash    string                 `json:"instance_hash" doc:"The same for jobs on the same instance, whatever its name"`
	Settings        settings.Chosen        `json:"settings" doc:"Those that are not defaults, by the options' names"`
	Release         string                 `json:"release" doc:"The release that ran the job"`
	Topology        island.Topology        `json:"topology"`
	Ants            int64                  `json:"ants" doc:"Those that all islands have sent"`
	Stall           int                    `json:"stall" doc:"Iterations since the best cost last fell"`
	Limits          limitsView             `json:"limits" doc:"The stop rules. Zero is no rule"`
	IslandCosts     []*float64             `json:"island_costs" doc:"Each island's last reported cost"`
	History         []island.Improvement   `json:"history" doc:"The steps of the best cost, thinned. An island of -1 is none"`
	IslandHistories [][]island.Improvement `json:"island_histories" doc:"The same for each of the first 64 islands"`
	Result          *format.Result         `json:"result,omitempty" doc:"What myrmex solve --json prints, if the request has waited and the job has ended with a tour"`
}

type limitsView struct {
	Stall      int      `json:"stall"`
	Iterations int      `json:"iterations"`
	Seconds    float64  `json:"seconds"`
	Target     *float64 `json:"target"`
}

func viewJob(job transport.Job) JobView {
	view := JobView{
		ID: job.ID, Name: job.Name, Instance: cmp.Or(job.InstanceName, job.Name),
		Nodes: cmp.Or(job.Input.Strokes, job.Input.Nodes), Clusters: job.Input.Clusters, Campaign: job.Campaign,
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

// find returns the job or portfolio with an id that may be shortened.
func (a *api) find(ctx context.Context, text string) (outcome.Stored, error) {
	id, err := a.client.Resolve(ctx, text)
	if err != nil {
		return outcome.Stored{}, err
	}
	return outcome.Find(ctx, a.client, id)
}

func (a *api) job(ctx context.Context, in *waitingByID) (detail JobDetail, err error) {
	id, err := a.await(ctx, in.ID, in.Wait)
	if err != nil {
		return detail, err
	}
	var stored outcome.Stored
	detail, err = withinPatience(ctx, func(ctx context.Context) (JobDetail, error) {
		if stored, err = outcome.Find(ctx, a.client, id); err != nil {
			return detail, err
		}
		return viewDetail(ctx, stored)
	})
	if err != nil || in.Wait == 0 || !stored.Ended() || detail.Cost == nil {
		return detail, err
	}
	err = a.withSolution(ctx, stored, in.Curve, func(s outcome.Solution) error {
		detail.Result, detail.Cost = &s.Result, &s.Result.Cost
		return nil
	})
	if hasNoTour(err) { // such as one that pays a cost which stands for no route
		detail.Error, detail.Cost, err = cmp.Or(detail.Error, err.Error()), nil, nil
	}
	return detail, err
}

func viewDetail(ctx context.Context, stored outcome.Stored) (JobDetail, error) {
	job := stored.Job
	result, err := stored.Best(ctx)
	if err != nil && !hasNoTour(err) {
		return JobDetail{}, err
	}
	stop := job.Settings.Stop
	detail := JobDetail{
		JobView: viewJob(job), InstanceHash: job.Input.Instance, Settings: settings.OfJob(job), Release: job.Release,
		Topology: job.Progress.Topology, Ants: job.Progress.Ants, Stall: job.Progress.Stall,
		Limits:      limitsView{cmp.Or(job.Progress.StallLimit, stop.Stall), stop.Iterations, stop.TimeLimit.Seconds(), stop.Target},
		IslandCosts: orEmpty(job.Progress.IslandCosts), History: orEmpty(result.History), IslandHistories: [][]island.Improvement{},
	}
	// The job and its tour are stored apart. A cost here promises that there is a tour.
	detail.Cost, detail.GapPct = nil, nil
	if err == nil {
		detail.Cost, detail.GapPct = &result.Cost, campaign.Gap(&result.Cost, job.BestKnown)
	}
	for _, history := range lists.Part(result.Islands, 0, maxCurves) {
		detail.IslandHistories = append(detail.IslandHistories, orEmpty(history))
	}
	if p := stored.Portfolio; p != nil {
		detail.ID, detail.Cancelling = p.ID, p.Cancelling && !p.State.Final()
		if !stored.Ended() || job.State != transport.Failed {
			detail.State = p.State
		}
	}
	return detail, nil
}

type jobsQuery struct {
	ListQuery
	Campaign string          `query:"campaign" doc:"Keep the runs of the campaign with this id, or with none the single solves"`
	State    transport.State `query:"state" enum:"queued,running,done,cancelled,failed"`
}

func (a *api) jobs(ctx context.Context, in *jobsQuery) (none list[JobView], err error) {
	listing, err := listingOf[JobView](in.ListQuery)
	if err != nil {
		return none, err
	}
	state := in.State
	if state == "" && !listing.needsAll() {
		jobs, total, err := a.listJobs(ctx, in.Campaign, listing.page)
		return listing.paged(lists.Map(jobs, viewJob), total), err
	}
	jobs, _, err := a.listJobs(ctx, in.Campaign, transport.Page{Limit: math.MaxInt})
	jobs = slices.DeleteFunc(jobs, func(job transport.Job) bool { return state != "" && job.State != state })
	return listing.of(lists.Map(jobs, viewJob)), err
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
			jobs = append(jobs, lists.Part(runs.jobs, rest.Offset, rest.Limit)...)
		}
		total += c.Runs
	}
	return jobs, total, nil
}
