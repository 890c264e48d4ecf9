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

// changing guards a route that changes something. It needs a token even on
// loopback, which other users of the machine can reach. And since a browser
// adds a saved password by itself, the request must not come from another site.
func (a *api) changing(change route) route {
	sameOrigin := http.NewCrossOriginProtection()
	return func(r *http.Request) (any, error) {
		if !a.canCancel {
			return nil, problem{http.StatusForbidden, "the dashboard cancels only if it has a token: set --http-token or MYRMEX_HTTP_TOKEN"}
		}
		if sameOrigin.Check(r) != nil {
			return nil, problem{http.StatusForbidden, "a page of another origin may not cancel"}
		}
		return change(r)
	}
}
