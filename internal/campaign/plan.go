package campaign

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// planVersion is that of encoded plans. The rows of version 1 had no tour, settings or release.
const planVersion = 2

// Plan lists all runs of a campaign. It is stored with the campaign, so that
// its table can be made anywhere, at any later time.
type Plan struct {
	Version int   `json:"version"`
	Rows    []Row `json:"rows"`
}

// Pending returns the indexes of the rows that are not finished. The jobs of
// the campaign stand for these rows, in this order.
func (p Plan) Pending() []int {
	var pending []int
	for i, row := range p.Rows {
		if !row.Finished() {
			pending = append(pending, i)
		}
	}
	return pending
}

// Encode returns the plan as decodePlan reads it.
func (p Plan) Encode() ([]byte, error) {
	p.Version = planVersion
	return json.Marshal(p)
}

// Fetch returns a coordinator's campaign: its plan, and the jobs for the plan's pending rows.
func Fetch(ctx context.Context, client *transport.Client, c transport.Campaign) (Plan, []transport.Job, error) {
	jobs, err := client.Runs(ctx, c.ID)
	if err != nil {
		return Plan{}, nil, err
	}
	stored, err := client.Attachment(ctx, c.Attachment)
	if err != nil {
		return Plan{}, nil, err
	}
	plan, err := decodePlan(stored, jobs)
	return plan, jobs, err
}

// decodePlan returns the plan of a campaign with the given jobs. Where another
// program submitted it and stored no plan, one is made from the jobs.
func decodePlan(stored []byte, jobs []transport.Job) (Plan, error) {
	var p Plan
	err := json.Unmarshal(stored, &p)
	if p.Version > planVersion {
		return Plan{}, fmt.Errorf("unknown format version %d of the campaign's plan (this release reads %d)", p.Version, planVersion)
	}
	if err == nil && len(p.Pending()) == len(jobs) {
		if p.Version < planVersion {
			p.takeSettings(jobs)
		}
		return p, nil
	}
	p.Rows = make([]Row, len(jobs))
	for i, job := range jobs {
		p.Rows[i] = Row{Instance: job.Name, Seed: job.Settings.Seed, BestKnown: job.BestKnown, Settings: settings.OfJob(job).Flags()}
	}
	return p, nil
}

// takeSettings serves a plan whose rows name none. All runs of an instance then had the same.
func (p Plan) takeSettings(jobs []transport.Job) {
	flags := map[string]string{}
	for _, job := range jobs {
		flags[job.Name] = settings.OfJob(job).Flags()
	}
	for i, row := range p.Rows {
		p.Rows[i].Settings = flags[row.Instance]
	}
}
