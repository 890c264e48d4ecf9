package dashboard

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// triangle's best tour is depot, near, top, and costs 12.
const triangle = "id,cluster,x,y\ndepot,a,0,0\nfar,b,9,0\nnear,b,3,0\n=top,c,3,4\n"

// site is a dashboard over a system that has solved two jobs and a campaign.
type site struct {
	handler          http.Handler
	job, campaign    string
	newestFirstNames []string
}

func newSite(t *testing.T) site {
	t.Helper()
	ctx := t.Context()
	system, err := local.Start(ctx, local.Config{Slots: 1})
	testrig.Check(t, err)
	t.Cleanup(system.Close)
	client := system.Client
	file, err := format.Read(strings.NewReader(triangle), "triangle.csv", format.Options{})
	testrig.Check(t, err)
	input, err := client.Upload(ctx, file.Instance, testrig.Must(file.MarshalLabels())(t))
	testrig.Check(t, err)
	run := func(name string, seed uint64, bestKnown float64) transport.Run {
		return transport.Run{Name: name, Input: input, Settings: island.Settings{Seed: seed}, BestKnown: &bestKnown}
	}

	s := site{
		handler:          Handler(client, Access{Token: "sesame"}),
		newestFirstNames: []string{"<b>x</b>", "first", "hit", "hit", "missed", "broken"},
	}
	for _, name := range []string{"first", "<b>x</b>"} {
		job, err := client.Submit(ctx, run(name, 7, 10))
		testrig.Check(t, err)
		_, err = client.Wait(ctx, job.ID, nil)
		testrig.Check(t, err)
		s.job = job.ID
	}
	broken := transport.Run{Name: "broken", Failure: blame.Input(errors.New("unreadable"))}
	c, err := client.SubmitCampaign(ctx, transport.CampaignSpec{Name: "night", Runs: []transport.Run{run("hit", 1, 12), run("hit", 2, 12), run("missed", 1, 8), broken}})
	testrig.Check(t, err)
	_, _, err = client.WaitCampaign(ctx, c.ID, nil)
	testrig.Check(t, err)
	s.campaign = c.ID
	return s
}

// ask fills in {job} and {campaign}.
func (s site) ask(method, path string) *httptest.ResponseRecorder {
	path = strings.NewReplacer("{job}", s.job, "{campaign}", s.campaign).Replace(path)
	response := httptest.NewRecorder()
	request := httptest.NewRequest(method, "http://localhost"+path, nil)
	request.Header.Set("Authorization", "Bearer sesame")
	s.handler.ServeHTTP(response, request)
	return response
}

func get[T any](t *testing.T, s site, path string) (value T) {
	t.Helper()
	response := s.ask(http.MethodGet, path)
	if response.Code != http.StatusOK {
		t.Fatalf("%s: %d %s", path, response.Code, response.Body)
	}
	testrig.Check(t, json.Unmarshal(response.Body.Bytes(), &value))
	return value
}

// worker asks until the worker is listed: a busy machine may miss a roll call.
func (s site) worker(t *testing.T) map[string]any {
	t.Helper()
	var workers list[map[string]any]
	testrig.Eventually(t, "the worker to be listed", func() bool {
		workers = get[list[map[string]any]](t, s, "/api/workers")
		return workers.Total == 1
	})
	return workers.Items[0]
}

func (s site) testWorkers(t *testing.T) {
	if worker := s.worker(t); worker["slots"] != 1.0 || worker["id"] == "" {
		t.Errorf("got %v", worker)
	}
	testrig.Eventually(t, "a coordinator and one slot", func() bool {
		status := get[statusView](t, s, "/api/status")
		return status.Coordinator && status.Workers == 1 && status.Slots == 1
	})
}

func TestAPI(t *testing.T) {
	s := newSite(t)
	for name, test := range map[string]func(*testing.T){
		"answers": s.testAnswers, "paging": s.testPaging, "refusals": s.testRefusals, "sorting and searching": s.testSortingAndSearching,
		"workers": s.testWorkers, "headers": s.testHeaders, "documented fields": s.testDocumentedFields,
	} {
		t.Run(name, test)
	}
}

func (s site) testAnswers(t *testing.T) {
	for path, parts := range map[string][]string{
		"/api/jobs/{job}": {
			`"instance":"\u003cb\u003ex\u003c/b\u003e","nodes":4,"clusters":3`, `"state":"done","stop_reason":"optimal"`,
			`"algorithm":"focused","seed":7`, `"cost":12,"best_known":10,"gap_pct":20`,
		},
		"/api/jobs/{job}/tour":        {`{"cost":12,"tour":[1,3,4]}`},
		"/api/jobs/{job}/map":         {`"x":[0,9,3,3],"y":[0,0,0,4],"cluster":[1,2,2,3]`, `"labels":["depot","far","near","=top"]`},
		"/api/jobs/{job}/result.json": {`"tour":[1,3,4],"labels":["depot","near","=top"]`},
		"/api/jobs/{job}/result.tour": {"TOUR_SECTION\n1\n3\n4\n-1\n"},
		"/api/jobs/{job}/result.csv":  {"3,4,'=top,c,5,3,4\n"},
		"/api/jobs/{job}/plot.svg":    {"<title>&lt;b&gt;x&lt;/b&gt;</title>", `id="tour"`},
		"/api/jobs?state=failed":      {`"error":"unreadable"`, `"total":1`},
		"/api/campaigns":              {`"name":"night"`, `"gap_pct":25`, `"total":1`},
		"/api/campaigns/{campaign}":   {`"instances":3,"runs":4,"ended":4,"failed":1,"cost":null,"gap_pct":25`},
		"/api/campaigns/{campaign}/instances?limit=1": {
			`"hits":2`, `"seeds":[{"seed":1,"cost":12},{"seed":2,"cost":12}]`, `"total":3`,
		},
		"/api/campaigns/{campaign}/report":      {`"name":"default","runs":3,"failed":0,"hits":2,"best_gap_pct":25`, `"compared":2,"left_out":1`},
		"/api/campaigns/{campaign}/report.md":   {"| missed | default | 12 | 12.0 | - | 50.000 | 0/1 |"},
		"/api/campaigns/{campaign}/report.svg":  {`id="setting-1"`},
		"/api/campaigns/{campaign}/results.csv": {"\nmissed,1,12,8,50,"},
	} {
		response := s.ask(http.MethodGet, path)
		for _, part := range parts {
			if response.Code != http.StatusOK || !strings.Contains(response.Body.String(), part) {
				t.Errorf("%s: want %s, got %d %s", path, part, response.Code, response.Body)
			}
		}
	}
}

func (s site) testPaging(t *testing.T) {
	all := s.newestFirstNames
	for filter, want := range map[string][]string{"": all, "campaign=none": all[:2], "campaign={campaign}": all[2:], "state=done": all[:5]} {
		for limit := 1; limit <= len(want)+1; limit++ {
			var names []string
			for offset := 0; offset <= len(want); offset += limit {
				page := get[list[JobView]](t, s, fmt.Sprintf("/api/jobs?%s&offset=%d&limit=%d", filter, offset, limit))
				if page.Total != len(want) || len(page.Items) > limit || page.Items == nil {
					t.Fatalf("%q from %d by %d: %+v", filter, offset, limit, page)
				}
				for _, job := range page.Items {
					names = append(names, job.Instance)
				}
			}
			if !slices.Equal(names, want) {
				t.Errorf("%q by %d: got %q, want %q", filter, limit, names, want)
			}
		}
	}
}

func (s site) testSortingAndSearching(t *testing.T) {
	for path, want := range map[string]string{
		"jobs?sort=instance":                          "<b>x</b> broken first hit hit missed",
		"jobs?sort=-instance&offset=1&limit=2":        "hit hit",
		"jobs?sort=gap_pct":                           "hit hit <b>x</b> first missed broken",
		"jobs?sort=-gap_pct":                          "missed <b>x</b> first hit hit broken",
		"jobs?sort=submitted&campaign=none":           "first <b>x</b>",
		"jobs?sort=seed&state=done":                   "hit missed hit <b>x</b> first",
		"jobs?search=IT":                              "hit hit",
		"jobs?search=unreadable+failed":               "broken",
		"jobs?search=unreadable+done":                 "",
		"jobs?search=-":                               "",
		"jobs?search={job}":                           "<b>x</b>",
		"campaigns?search=nig&sort=-failed":           "night",
		"campaigns?search=day":                        "",
		"campaigns/{campaign}/instances?sort=-hits":   "hit missed broken",
		"campaigns/{campaign}/instances?search=broke": "broken",
	} {
		var names []string
		for _, item := range get[list[struct{ Instance, Name string }]](t, s, "/api/"+path).Items {
			names = append(names, cmp.Or(item.Instance, item.Name))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
	sortsByEveryField[JobView](t)
	sortsByEveryField[campaignView](t)
	sortsByEveryField[instanceView](t)
	sortsByEveryField[workerView](t)
}

func sortsByEveryField[T any](t *testing.T) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if field.Anonymous || field.Type.Kind() == reflect.Slice {
			continue
		}
		l, err := listingOf[T](ListQuery{Limit: 1, Sort: field.Tag.Get("json")})
		if err != nil || l.sortField == nil || l.of(make([]T, 2)).Total != 2 {
			t.Errorf("sorting by %s: %v", field.Name, err)
		}
	}
}

func (s site) testRefusals(t *testing.T) {
	failed := get[list[JobView]](t, s, "/api/jobs?state=failed").Items[0].ID
	for request, want := range map[string]int{
		"GET /api/jobs?limit=1001":                       http.StatusBadRequest,
		"GET /api/workers?offset=-1":                     http.StatusBadRequest,
		"GET /api/campaigns?limit=many":                  http.StatusBadRequest,
		"GET /api/jobs?state=asleep":                     http.StatusBadRequest,
		"GET /api/jobs/" + uuid.NewString():              http.StatusNotFound,
		"GET /api/jobs/*":                                http.StatusNotFound,
		"GET /api/jobs/{campaign}":                       http.StatusNotFound,
		"GET /api/jobs?campaign={job}":                   http.StatusNotFound,
		"GET /api/nothing":                               http.StatusNotFound,
		"GET /lib":                                       http.StatusNotFound,
		"GET /api/jobs/" + failed + "/tour":              http.StatusConflict,
		"GET /api/jobs?sort=colour":                      http.StatusBadRequest,
		"GET /api/campaigns/{campaign}/tour":             http.StatusNotFound,
		"GET /api/jobs/{job}/cancel":                     http.StatusMethodNotAllowed,
		"PUT /api/jobs":                                  http.StatusMethodNotAllowed,
		"POST /":                                         http.StatusMethodNotAllowed,
		"POST /api/jobs":                                 http.StatusBadRequest,
		"GET /api/jobs/{job}?wait=-1":                    http.StatusBadRequest,
		"GET /api/jobs/" + uuid.NewString() + "?wait=60": http.StatusNotFound,
		"DELETE /api/jobs/" + failed:                     http.StatusConflict,
		"DELETE /api/jobs/{campaign}":                    http.StatusNotFound,
	} {
		method, path, _ := strings.Cut(request, " ")
		response := s.ask(method, path)
		var body problem
		if err := json.Unmarshal(response.Body.Bytes(), &body); err != nil || response.Code != want || body.Message == "" {
			t.Errorf("%s: got %d %s, want %d with a reason", request, response.Code, response.Body, want)
		}
	}
}

func (s site) testHeaders(t *testing.T) {
	for _, c := range []struct{ path, header, want string }{
		{"/", "Content-Security-Policy", "default-src 'none'"},
		{"/app.js", "Content-Type", "text/javascript"},
		{"/api/jobs", "Content-Type", "application/json"},
		{"/api/jobs/{job}/plot.svg", "Content-Disposition", "attachment; filename=b-x-b.svg"},
	} {
		if got := s.ask(http.MethodGet, c.path).Header().Get(c.header); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s of %s: got %q, want %q", c.header, c.path, got, c.want)
		}
	}
}

// testDocumentedFields asks every route in the OpenAPI document that answers with JSON, and holds the answer to its schema.
func (s site) testDocumentedFields(t *testing.T) {
	s.worker(t)
	document := get[struct {
		Paths map[string]struct {
			Get struct {
				Responses map[string]struct {
					Content map[string]struct{ Schema *huma.Schema }
				}
			}
		}
		Components struct{ Schemas map[string]*huma.Schema }
	}](t, s, "/api/openapi.json")
	registry := huma.NewMapRegistry("#/components/schemas/", huma.DefaultSchemaNamer)
	for name, schema := range document.Components.Schemas {
		schema.AdditionalProperties = false // so that a field which the document lacks is an error
		schema.PrecomputeMessages()
		registry.Map()[name] = schema
	}
	checked := 0
	for path, item := range document.Paths {
		schema := item.Get.Responses["200"].Content["application/json"].Schema
		if schema == nil || strings.HasPrefix(path, "/api/campaigns/{id}/") && (strings.HasSuffix(path, "/tour") || strings.HasSuffix(path, ".json")) {
			continue // the last two are a portfolio's
		}
		path = strings.NewReplacer("jobs/{id}", "jobs/{job}", "campaigns/{id}", "campaigns/{campaign}").Replace(path)
		var faults huma.ValidateResult
		huma.Validate(registry, schema, huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, get[any](t, s, path+"?wait=1&curve=true"), &faults)
		checked++
		if faults.Errors != nil {
			t.Errorf("%s: %v", path, faults.Errors)
		}
	}
	if checked != 11 {
		t.Errorf("%d routes were checked", checked)
	}
}
