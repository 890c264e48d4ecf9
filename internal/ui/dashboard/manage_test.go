package dashboard

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestCancellingNeedsTheTokenAndTheSameOrigin(t *testing.T) {
	client, _ := testrig.Streams(t)
	in, handler := testrig.Instance(t, 5), Handler(client, Access{Token: "sesame"})
	const token = "Bearer sesame"
	for name, c := range map[string]struct {
		headers map[string]string
		want    int
	}{
		"a program":           {map[string]string{"Authorization": token}, http.StatusOK},
		"the page":            {map[string]string{"Authorization": token, "Sec-Fetch-Site": "same-origin"}, http.StatusOK},
		"the page over HTTP":  {map[string]string{"Authorization": token, "Origin": "http://localhost:8080"}, http.StatusOK},
		"no token":            {map[string]string{"Sec-Fetch-Site": "same-origin"}, http.StatusUnauthorized},
		"a wrong token":       {map[string]string{"Authorization": "Bearer other"}, http.StatusUnauthorized},
		"another site":        {map[string]string{"Authorization": token, "Sec-Fetch-Site": "cross-site"}, http.StatusForbidden},
		"another port":        {map[string]string{"Authorization": token, "Origin": "http://localhost:8081"}, http.StatusForbidden},
		"a page of no origin": {map[string]string{"Authorization": token, "Origin": "null"}, http.StatusForbidden},
	} {
		t.Run(name, func(t *testing.T) {
			job := testrig.Submit(t, client, in, island.Settings{})
			spec := transport.CampaignSpec{Runs: testrig.Seeds(t, client, in, island.Settings{}, 1)}
			campaign := testrig.Must(client.SubmitCampaign(t.Context(), spec))(t).ID
			for _, path := range []string{"jobs/" + job, "campaigns/" + campaign} {
				request, response := httptest.NewRequest(http.MethodPost, "http://localhost:8080/api/"+path+"/cancel", nil), httptest.NewRecorder()
				for header, value := range c.headers {
					request.Header.Set(header, value)
				}
				handler.ServeHTTP(response, request)
				if response.Code != c.want {
					t.Errorf("%s: got %d %s, want %d", path, response.Code, response.Body, c.want)
				}
			}
			got := [2]bool{testrig.Must(client.Job(t.Context(), job))(t).Cancelling, testrig.Must(client.Campaign(t.Context(), campaign))(t).Cancelling}
			if allowed := c.want == http.StatusOK; got != [2]bool{allowed, allowed} {
				t.Errorf("cancelling the job and the campaign: %v", got)
			}
		})
	}
}
