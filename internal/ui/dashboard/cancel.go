package dashboard

import "net/http"

// cancelView is the answer to a request to cancel. The work ends a moment later.
type cancelView struct {
	ID string `json:"id"`
}

func (a *api) cancelJob(r *http.Request) (any, error) {
	job, err := a.findJob(r)
	if err != nil {
		return nil, err
	}
	return cancelView{job.ID}, a.client.Cancel(r.Context(), job.ID)
}

func (a *api) cancelCampaign(r *http.Request) (any, error) {
	c, err := a.findCampaign(r.Context(), r.PathValue("id"))
	if err != nil {
		return nil, err
	}
	return cancelView{c.ID}, a.client.Cancel(r.Context(), c.ID)
}

// changing guards a route that changes something. Since a browser adds a saved
// password by itself, the request must not come from another site.
func changing(change route) route {
	sameOrigin := http.NewCrossOriginProtection()
	return func(r *http.Request) (any, error) {
		if sameOrigin.Check(r) != nil {
			return nil, problem{http.StatusForbidden, "a page of another origin may not cancel"}
		}
		return change(r)
	}
}
