package dashboard

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// service is a dashboard over an empty system.
type service struct{ site }

func newService(t testing.TB) service {
	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 1}))(t)
	t.Cleanup(system.Close)
	return service{site{handler: Handler(system.Client, Access{Token: "sesame"})}}
}

// post takes headers as names and values in turn.
func (s service) post(query string, body io.Reader, headers ...string) (status int, job submittedView) {
	r, response := httptest.NewRequest(http.MethodPost, "http://localhost/api/jobs"+query, body), httptest.NewRecorder()
	for pair := range slices.Chunk(append([]string{"Authorization", "Bearer sesame"}, headers...), 2) {
		r.Header.Set(pair[0], pair[1])
	}
	s.handler.ServeHTTP(response, r)
	if err := json.Unmarshal(response.Body.Bytes(), &job); err != nil {
		job.Error = "no JSON"
	}
	return response.Code, job
}

// solve posts JSON, and waits for its result.
func (s service) solve(t *testing.T, body string, headers ...string) submittedView {
	t.Helper()
	status, job := s.post("?wait=180", strings.NewReader(body), headers...)
	if status != http.StatusOK || job.Result == nil {
		t.Fatalf("%s: %d %+v", body, status, job)
	}
	return job
}

func withTriangle(options string) string {
	return fmt.Sprintf(`{"instance": %q, "options": {%s}}`, triangle, options)
}

func TestSubmitting(t *testing.T) {
	s := newService(t)
	for name, test := range map[string]func(*testing.T){
		"JSON": s.testJSON, "a form": s.testForm, "bad input": s.testBadInput, "no file": s.testNoOptionNamesAFile,
		"a key": s.testKey, "later": s.testWaitingLater, "200 at once": s.testManyAtOnce, "going on": s.testGoingOn,
		"a huge matrix": s.testHugeMatrix, "a huge body": s.testHugeBody,
	} {
		t.Run(name, test)
	}
}

func (s service) testJSON(t *testing.T) {
	for body, cost := range map[string]float64{
		withTriangle(`"open": true, "start": "near", "seed": 18446744073709551615, "end": null`): 8,
		withTriangle(`"time_limit": 1e1, "iterations": 100.0, "column": {"cluster": ""}`):        9 + 5 + 7.211103,
		withTriangle(`"seeds": 3, "metric": "manhattan", "column": ["x=y", "y=x"]`):              14,
		withTriangle(`"start": "depot", "vehicles": 2, "objective": "longest"`):                  10,
		"\ufeff" + withTriangle(""): 12,
		`{"instance": {"matrix": [[0, Infinity, 4], [1, 0, 1], [9, 2.5, 0]]}}`:               7.5,
		`{"instance": "id\na\nb\n", "network": "from,to,km\na,j,1\nj,b,2\n", "costs": null}`: 6,
	} {
		if job := s.solve(t, body); job.State != transport.Done || job.Result.Job != job.ID || fmt.Sprintf("%.3f", job.Result.Cost) != fmt.Sprintf("%.3f", cost) {
			t.Errorf("%s: got %+v with %+v, want the cost %v", body, job, job.Result, cost)
		}
	}
	job := s.solve(t, withTriangle(`"name": "monday", "seed": 7`))
	if job.Name != "monday" || job.Result.Instance != "instance" || job.Result.Seed != 7 || !strings.Contains(job.Way, "3 clusters") {
		t.Errorf("got %+v with %+v", job, job.Result)
	}
	status, job := s.post("?wait=180", strings.NewReader(`{"instance": {"matrix": [[0, 1, null], [1, 0, null], [null, null, 0]]}}`))
	if status != http.StatusOK || job.State != transport.Failed || job.Error == "" || job.Result != nil {
		t.Errorf("with no tour: %d %+v", status, job)
	}
}

func (s service) testForm(t *testing.T) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	packed := gzip.NewWriter(testrig.Must(form.CreateFormFile("instance", "../picks.csv.gz"))(t))
	testrig.Must(io.WriteString(packed, triangle))(t)
	for _, err := range []error{packed.Close(), form.WriteField("start", "near"), form.WriteField("options", `{"open": true}`), form.Close()} {
		testrig.Check(t, err)
	}
	if status, job := s.post("", bytes.NewReader(body.Bytes()[:body.Len()-60]), "Content-Type", form.FormDataContentType()); status != http.StatusBadRequest {
		t.Errorf("a form that is cut short: %d %+v", status, job)
	}
	_, job := s.post("?wait=180&curve=true", &body, "Content-Type", form.FormDataContentType())
	if r := job.Result; r == nil || r.Cost != 8 || r.Instance != "picks" || len(r.Curve) == 0 || r.Curve[len(r.Curve)-1].Cost != 8 {
		t.Errorf("got %+v with %+v", job, r)
	}
}

func (s service) testBadInput(t *testing.T) {
	before := get[list[JobView]](t, s.site, "/api/jobs").Total
	for body, want := range map[string]string{
		triangle:                             "400 the body must be",
		`[]`:                                 "400 no object",
		`{"instance": "x,y"} {}`:             "400 follows",
		`{"instance": "a", "instance": "b"}`: "400 duplicate",
		`{"options": {}}`:                    `400 no "instance"`,
		`{"instance": "a", "seed": 1}`:       `400 "seed" is no field`,
		`{"instance": "a", "options": [1]}`:  "400 must be a JSON object",
		`{"instance": ""}`:                   "422 empty",
		`{"instance": "x,y\n1,2\n3,four\n"}`: "422 line 3",
		withTriangle(`"colour": 1`):          `422 "colour" is no option`,
		withTriangle(`"time_limit": -1`):     "422 time_limit cannot be",
		withTriangle(`"seed": [1, 2]`):       "422 one value",
		withTriangle(`"start": "nowhere"`):   "422 nowhere",
		withTriangle(`"tau0": "paper"`):      "422 tau0",
	} {
		status, job := s.post("", strings.NewReader(body))
		if fmt.Sprint(status) != want[:3] || !strings.Contains(job.Error, want[4:]) {
			t.Errorf("%s: got %d %s, want %s", body, status, job.Error, want)
		}
	}
	for want, header := range map[int][]string{http.StatusUnauthorized: {"Authorization", ""}, http.StatusForbidden: {"Sec-Fetch-Site", "cross-site"}} {
		if status, _ := s.post("", strings.NewReader(withTriangle("")), header...); status != want {
			t.Errorf("%q: got %d, want %d", header, status, want)
		}
	}
	if after := get[list[JobView]](t, s.site, "/api/jobs").Total; after != before {
		t.Errorf("refused requests made %d jobs", after-before)
	}
}

func (s service) testHugeBody(t *testing.T) {
	testenv.Slow(t)
	huge := `{"instance": "` + strings.Repeat(" ", maxBody)
	for _, body := range []io.Reader{strings.NewReader(huge), io.MultiReader(strings.NewReader(huge))} { // the second has no length
		if status, job := s.post("", body); status != http.StatusRequestEntityTooLarge || !strings.Contains(job.Error, "64 MiB") {
			t.Errorf("a huge body: %d %s", status, job.Error)
		}
	}
}

// Each option gets the path of a file that would be of use to it, and then the answer must be that for a path with no file.
func (s service) testNoOptionNamesAFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "own.csv")
	names := []string{"costs", "network", "output", "plot", "nats", "nats_creds", "http", "threads", "detach"}
	refused := len(names)
	for _, o := range request.Options() {
		names = append(names, o.Name)
	}
	answers := func() (all []string) {
		for _, name := range names {
			status, job := s.post("", strings.NewReader(withTriangle(fmt.Sprintf("%q: %q", name, path))))
			all = append(all, fmt.Sprint(name, " ", status, " ", job.Error))
		}
		return all
	}
	without := answers()
	testrig.Check(t, os.WriteFile(path, []byte("1 3 4\n"), 0o600))
	for i, with := range answers() {
		if with != without[i] || i < refused && !strings.Contains(with, "is no option") || !strings.Contains(with, " 422 ") && names[i] != "name" {
			t.Errorf("with the file: %s\nwithout: %s", with, without[i])
		}
	}
}

func (s service) testKey(t *testing.T) {
	for _, options := range []string{`"seed": 2, "open": true`, `"seed": 2, "seeds": 2`} {
		key := []string{"Idempotency-Key", options}
		first := s.solve(t, withTriangle(options), key...)
		before, after, _ := strings.Cut(options, ",")
		if again := s.solve(t, withTriangle(after+","+before), key...); again.ID != first.ID {
			t.Errorf("%s: the retry made %s beside %s", options, again.ID, first.ID)
		}
		if status, job := s.post("", strings.NewReader(withTriangle("")), key...); status != http.StatusUnprocessableEntity || !strings.Contains(job.Error, first.ID) {
			t.Errorf("%s: another request got %d %s", options, status, job.Error)
		}
		if response := s.ask(http.MethodDelete, "/api/jobs/"+first.ID); response.Code != http.StatusOK {
			t.Errorf("%s: deleting: %s", options, response.Body)
		}
		if later := s.solve(t, withTriangle(""), key...); later.ID == first.ID || later.Result.Cost != 12 {
			t.Errorf("%s: after the deletion: %+v", options, later)
		}
	}
}

// scattered is too large to be solved with proof.
func scattered(from, to int) string {
	text := "id,x,y\n"
	for i := from; i < to; i++ {
		text += fmt.Sprintf("p%d,%d,%d\n", i, i*37%101, i*53%103)
	}
	return text
}

func (s service) testWaitingLater(t *testing.T) {
	_, job := s.post("?wait=0.01", strings.NewReader(fmt.Sprintf(`{"instance": %q, "options": {"time_limit": "1h"}}`, scattered(0, 60))))
	path := "/api/jobs/" + job.ID[len(job.ID)-8:]
	if job.State.Final() || job.Result != nil {
		t.Fatalf("got %+v", job)
	}
	testrig.Eventually(t, "a tour", func() bool { return get[JobDetail](t, s.site, path).Cost != nil })
	var waiting sync.WaitGroup
	var ended *httptest.ResponseRecorder
	waiting.Go(func() { ended = s.ask(http.MethodGet, path+"?wait=180") })
	statuses := []int{s.ask(http.MethodDelete, path).Code, s.ask(http.MethodPost, path+"/cancel").Code}
	waiting.Wait()
	if body := ended.Body.String(); !strings.Contains(body, `"state":"cancelled"`) || !strings.Contains(body, `"labels":["p0",`) {
		t.Errorf("the wait gave %s", body)
	}
	statuses = append(statuses, s.ask(http.MethodHead, path+"/result.csv?wait=1").Code, s.ask(http.MethodDelete, path).Code, s.ask(http.MethodGet, path).Code)
	if !slices.Equal(statuses, []int{409, 200, 200, 200, 404}) {
		t.Errorf("got %v", statuses)
	}
}

func (s service) testManyAtOnce(t *testing.T) {
	var requests sync.WaitGroup
	for i := 1; i <= 200; i++ {
		requests.Go(func() {
			body := fmt.Sprintf(`{"instance": "id,x,y\nhome%d,0,0\nb,%d,0\nc,0,%d\n"}`, i, 3*i, 4*i)
			if status, job := s.post("?wait=180", strings.NewReader(body)); job.Result == nil || job.Result.Cost != float64(12*i) || job.Result.Labels[0] != fmt.Sprint("home", i) {
				t.Errorf("request %d got %d %+v", i, status, job)
			}
		})
	}
	requests.Wait()
}

func FuzzSubmission(f *testing.F) {
	f.Add(withTriangle(`"start": 1, "column": {"x": "y"}, "time_limit": 1e-3, "seeds": [2]`))
	f.Add(`{"instance": {"matrix": [[0, Infinity], [NaN, 0]]}, "tour": [1, 2], "network": null}`)
	f.Fuzz(func(t *testing.T, body string) {
		s, err := readSubmission("", strings.NewReader(body))
		if err != nil || len(s.options["initial_tour"])+len(s.options["initial-tour"]) > 0 { // which needs a coordinator
			return
		}
		batch, err := new(api).batchOf(t.Context(), s, new(Reading))
		if p, _ := errors.AsType[problem](err); p.status != http.StatusUnprocessableEntity && len(batch.Specs) == 0 {
			t.Errorf("no job, and the error %v", err)
		}
	})
}

func (s service) testGoingOn(t *testing.T) {
	first := s.solve(t, fmt.Sprintf(`{"instance": %q, "options": {"iterations": 3}}`, scattered(0, 60)))
	for _, start := range []string{
		fmt.Sprintf(`"options": {"iterations": 1, "initial_tour": %q}`, first.ID[len(first.ID)-8:]),
		fmt.Sprintf(`"options": {"iterations": 1}, "tour": %s`, testrig.Must(json.Marshal(first.Result))(t)),
	} {
		job := s.solve(t, fmt.Sprintf(`{"instance": %q, %s}`, scattered(1, 62), start))
		if len(job.Result.Tour) != 61 || !strings.Contains(fmt.Sprint(job.Notes), "kept 59 stops, dropped 1 and added 2") {
			t.Errorf("%s gave %+v", start, job)
		}
	}
}
