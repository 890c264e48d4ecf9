package dashboard

import (
	"context"
	"net/http"
)

// changedView names what has been cancelled or deleted.
type changedView struct {
	ID string `json:"id"`
}

func (a *api) cancelJob(ctx context.Context, in *ByID) (changedView, error) {
	stored, err := a.find(ctx, in.ID)
	if err != nil {
		return changedView{}, err
	}
	return changedView{stored.ID()}, a.client.Cancel(ctx, stored.ID())
}

func (a *api) cancelCampaign(ctx context.Context, in *ByID) (changedView, error) {
	c, err := a.findCampaign(ctx, in.ID)
	if err != nil {
		return changedView{}, err
	}
	return changedView{c.ID}, a.client.Cancel(ctx, c.ID)
}

func (a *api) deleteJob(ctx context.Context, in *ByID) (changedView, error) {
	stored, err := a.find(ctx, in.ID)
	if err != nil {
		return changedView{}, err
	}
	if stored.Portfolio == nil && stored.Job.Campaign != "" {
		return changedView{}, problemf(http.StatusConflict, "this job is a run of campaign %s: delete that", stored.Job.Campaign)
	}
	return changedView{stored.ID()}, a.client.Delete(ctx, stored.ID())
}

func (a *api) deleteCampaign(ctx context.Context, in *ByID) (changedView, error) {
	c, err := a.findCampaign(ctx, in.ID)
	if err != nil {
		return changedView{}, err
	}
	return changedView{c.ID}, a.client.Delete(ctx, c.ID)
}
