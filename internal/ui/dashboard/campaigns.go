package dashboard

import (
	"context"
	"io"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/internal/ui/report"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

type campaignView struct {
	ID         string          `json:"id"`
	Name       string          `json:"name"`
	Kind       string          `json:"kind" enum:"campaign,portfolio"`
	State      transport.State `json:"state" doc:"It is done once every run has ended, even if some failed"`
	Submitted  time.Time       `json:"submitted"`
	Instances  int             `json:"instances"`
	Runs       int             `json:"runs"`
	Ended      int             `json:"ended"`
	Failed     int             `json:"failed" doc:"These are among the ended"`
	Cost       *float64        `json:"cost" doc:"That of the best run, if there is only one instance"`
	GapPct     *float64        `json:"gap_pct" doc:"The mean of the instances' gaps"`
	Cancelling bool            `json:"cancelling"`
	Settings   int             `json:"settings" doc:"How many different ones its runs have"`
}

type instanceView struct {
	campaign.Summary
	Seeds   []seedView `json:"seeds" doc:"Those of the finished runs"`
	Setting string     `json:"setting" doc:"Its name in the campaign's report"`
	P       *float64   `json:"p" doc:"The two-sided Mann-Whitney U test of its costs and the first setting's"`
	Lowest  *float64   `json:"lowest" doc:"The instance's best run under any setting"`
}

var reportFormats = map[string]report.Format{".txt": report.Text, ".md": report.Markdown, ".tex": report.LaTeX, ".csv": report.CSV}

type seedView struct {
	Seed uint64  `json:"seed"`
	Cost float64 `json:"cost"`
}

func viewCampaign(c transport.Campaign, rows []campaign.Row) campaignView {
	summaries := campaign.Summarize(rows)
	instances, settings := map[string]bool{}, map[string]bool{}
	for _, s := range summaries {
		instances[s.Instance], settings[s.Settings] = true, true
	}
	reused := max(0, len(rows)-c.Runs) // a resumed campaign has no jobs for the runs that had finished
	view := campaignView{
		ID: c.ID, Name: c.Name, Kind: "campaign", State: c.State, Submitted: c.Submitted,
		Instances: len(instances), Settings: len(settings), Runs: c.Runs + reused, Ended: c.Ended + reused, Failed: c.Failed,
		Cancelling: c.Cancelling && !c.State.Final(),
	}
	if c.Portfolio {
		view.Kind = "portfolio"
	}
	if len(instances) == 1 {
		view.Cost = campaign.Lowest(rows)[rows[0].Instance]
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
	id, err := a.client.Resolve(ctx, text)
	if err != nil {
		return transport.Campaign{}, err
	}
	return a.client.Campaign(ctx, id)
}

func (a *api) findRuns(ctx context.Context, text string) (transport.Campaign, campaignRuns, error) {
	c, err := a.findCampaign(ctx, text)
	if err != nil {
		return c, campaignRuns{}, err
	}
	runs, err := a.runs.of(ctx, c)
	return c, runs, err
}

func (a *api) campaigns(ctx context.Context, in *ListQuery) (none list[campaignView], err error) {
	listing, err := listingOf[campaignView](*in)
	if err != nil {
		return none, err
	}
	page := listing.page
	if listing.needsAll() {
		page = transport.Page{}
	}
	campaigns, total, err := a.client.Campaigns(ctx, page)
	if err != nil {
		return none, err
	}
	views := make([]campaignView, len(campaigns))
	for i, c := range campaigns {
		runs, err := a.runs.of(ctx, c)
		if err != nil {
			return none, err
		}
		views[i] = viewCampaign(c, runs.rows)
	}
	if listing.needsAll() {
		return listing.of(views), nil
	}
	return listing.paged(views, total), nil
}

func (a *api) campaign(ctx context.Context, in *waitingByID) (campaignView, error) {
	id, err := a.await(ctx, in.ID, in.Wait)
	if err != nil {
		return campaignView{}, err
	}
	return withinPatience(ctx, func(ctx context.Context) (campaignView, error) {
		c, runs, err := a.findRuns(ctx, id)
		return viewCampaign(c, runs.rows), err
	})
}

type instancesQuery struct {
	ByID
	ListQuery
}

func (a *api) campaignInstances(ctx context.Context, in *instancesQuery) (none list[instanceView], err error) {
	listing, err := listingOf[instanceView](in.ListQuery)
	if err != nil {
		return none, err
	}
	_, runs, err := a.findRuns(ctx, in.ID)
	if err != nil {
		return none, err
	}
	type key struct{ instance, settings string }
	seeds, lines, lowest := map[key][]seedView{}, map[key]report.Line{}, campaign.Lowest(runs.rows)
	for _, row := range runs.rows {
		if k := (key{row.Instance, row.Settings}); row.Finished() {
			seeds[k] = append(seeds[k], seedView{row.Seed, *row.Cost})
		}
	}
	for _, line := range runs.report().Lines {
		lines[key{line.Instance, line.Settings}] = line
	}
	return listing.of(lists.Map(campaign.Summarize(runs.rows), func(s campaign.Summary) instanceView {
		k := key{s.Instance, s.Settings}
		return instanceView{s, orEmpty(seeds[k]), lines[k].Setting, lines[k].P, lowest[s.Instance]}
	})), nil
}

type comparisonView struct {
	report.Report
	Scale plot.GapScale `json:"scale" doc:"For drawing the settings' curves"`
}

func (a *api) campaignReport(ctx context.Context, in *ByID) (comparisonView, error) {
	_, runs, err := a.findRuns(ctx, in.ID)
	if err != nil {
		return comparisonView{}, err
	}
	r := runs.report()
	return comparisonView{r, plot.NewGapScale(r.Settings)}, nil
}

func (a *api) reportFile(ctx context.Context, in *ByID, w io.Writer, ending string) (string, error) {
	c, runs, err := a.findRuns(ctx, in.ID)
	if err != nil {
		return "", err
	}
	if ending == ".svg" {
		return c.Name + " report", plot.WriteGaps(w, runs.report())
	}
	return c.Name + " report", runs.report().Write(w, reportFormats[ending], true)
}

func (a *api) campaignFile(ctx context.Context, in *ByID, w io.Writer, _ string) (string, error) {
	c, runs, err := a.findRuns(ctx, in.ID)
	if err != nil {
		return "", err
	}
	return c.Name, campaign.WriteCSV(w, runs.rows)
}
