package dashboard

import (
	"context"
	"io"
	"net/http"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

type campaignView struct {
	ID        string          `json:"id"`
	Name      string          `json:"name"`
	Kind      string          `json:"kind"`
	State     transport.State `json:"state"`
	Submitted time.Time       `json:"submitted"`
	Instances int             `json:"instances"`
	Runs      int             `json:"runs"`
	Ended     int             `json:"ended"`
	Failed    int             `json:"failed"`
	// Cost is that of the best run, if all runs are of one instance.
	Cost *float64 `json:"cost"`
	// GapPct is the mean over the instances that have a gap.
	GapPct     *float64 `json:"gap_pct"`
	Cancelling bool     `json:"cancelling"`
}

type instanceView struct {
	campaign.Summary
	Seeds []seedView `json:"seeds"`
}

type seedView struct {
	Seed uint64  `json:"seed"`
	Cost float64 `json:"cost"`
}

func viewCampaign(c transport.Campaign, rows []campaign.Row) campaignView {
	summaries := campaign.Summarize(rows)
	reused := max(0, len(rows)-c.Runs) // a resumed campaign has no jobs for the runs that had finished
	view := campaignView{
		ID: c.ID, Name: c.Name, Kind: "campaign", State: c.State, Submitted: c.Submitted,
		Instances: len(summaries), Runs: c.Runs + reused, Ended: c.Ended + reused, Failed: c.Failed,
		Cancelling: c.Cancelling && !c.State.Final(),
	}
	if c.Portfolio {
		view.Kind = "portfolio"
	}
	if len(summaries) == 1 {
		view.Cost = summaries[0].Best
	}
	sum, gaps := 0.0, 0.0
	for _, s := range summaries {
		if s.GapPct != nil {
			sum, gaps = sum+*s.GapPct, gaps+1
		}
	}
	if gaps > 0 {
		view.GapPct = new(sum / gaps)
	}
	return view
}

func (a *api) findCampaign(ctx context.Context, text string) (transport.Campaign, error) {
	id, err := checkedID(text)
	if err != nil {
		return transport.Campaign{}, err
	}
	return a.client.Campaign(ctx, id)
}

func (a *api) findRows(r *http.Request) (transport.Campaign, []campaign.Row, error) {
	c, err := a.findCampaign(r.Context(), r.PathValue("id"))
	if err != nil {
		return c, nil, err
	}
	runs, err := a.runs.of(r.Context(), c)
	return c, runs.rows, err
}

func (a *api) campaigns(r *http.Request) (any, error) {
	listing, err := listingOf[campaignView](r)
	if err != nil {
		return nil, err
	}
	page := listing.page
	if listing.needsAll() {
		page = transport.Page{}
	}
	campaigns, total, err := a.client.Campaigns(r.Context(), page)
	if err != nil {
		return nil, err
	}
	views := make([]campaignView, len(campaigns))
	for i, c := range campaigns {
		runs, err := a.runs.of(r.Context(), c)
		if err != nil {
			return nil, err
		}
		views[i] = viewCampaign(c, runs.rows)
	}
	if listing.needsAll() {
		return listing.of(views), nil
	}
	return listing.paged(views, total), nil
}

func (a *api) campaign(r *http.Request) (any, error) {
	c, rows, err := a.findRows(r)
	return viewCampaign(c, rows), err
}

func (a *api) campaignInstances(r *http.Request) (any, error) {
	listing, err := listingOf[instanceView](r)
	if err != nil {
		return nil, err
	}
	_, rows, err := a.findRows(r)
	seeds := map[string][]seedView{}
	for _, row := range rows {
		if row.Finished() {
			seeds[row.Instance] = append(seeds[row.Instance], seedView{row.Seed, *row.Cost})
		}
	}
	return listing.of(viewAll(campaign.Summarize(rows), func(s campaign.Summary) instanceView {
		return instanceView{s, orEmpty(seeds[s.Instance])}
	})), err
}

func (a *api) campaignFile(r *http.Request) (any, error) {
	c, rows, err := a.findRows(r)
	if err != nil {
		return nil, err
	}
	return newDownload(r, c.Name, func(w io.Writer) error { return campaign.WriteCSV(w, rows) })
}
