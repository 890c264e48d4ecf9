package dashboard

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"path"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"golang.org/x/sync/semaphore"

	"github.com/myrmex-gtsp/myrmex/internal/budget"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/memory"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// patience is how long NATS has to answer, which is soon enough for a page to show an outage.
const patience = 10 * time.Second

const description = `Times are RFC 3339, and costs are in the instance's own units. A number that is not known is null, and such a text "".
Nodes and clusters count from 1, and islands from 0. Later releases may add routes and fields. Every GET also answers HEAD.

An error is {"error": "the cause"}, with one of these statuses:

- 400: a parameter or the body is malformed, or a shortened id fits several.
- 401, 403: the token is missing or wrong; a page of another origin tried to change something.
- 404, 405: no such route, job or campaign; the route does not take that method.
- 409: there is no tour, or what is to be deleted has not ended.
- 413: the body is too large, or what it stands for would take too much memory.
- 422: the instance or an option cannot be used, or the idempotency key belongs to another request.
- 503, 507: NATS did not answer or a stored record could not be read; the store is full.`

// api answers the routes under /api/. Their fields are a promise to users, so it has
// types of its own for them. Those that others embed are exported, or huma would not see them.
type api struct {
	client *transport.Client
	runs   *runCache
	// instances lets one request at a time hold a large instance, which may be gigabytes.
	instances *semaphore.Weighted
	// uploads counts the bytes of the submissions that are being read.
	uploads *semaphore.Weighted
	// unpacking bounds what they become, which a small body does not: it may be gzipped, or stand for a matrix.
	unpacking *budget.Pool

	routes huma.API
	// methods holds those that each path takes.
	methods map[string][]string
}

// serveAPI adds the routes, and the OpenAPI document that huma makes of them, to mux.
func serveAPI(mux *http.ServeMux, client *transport.Client) {
	a := &api{
		client: client, runs: &runCache{client: client, entries: map[runsKey]*runsEntry{}},
		instances: semaphore.NewWeighted(1), uploads: semaphore.NewWeighted(uploadsAtOnce * maxBody),
		// A pool takes half as much again, so this fits into the quarter that --memory leaves.
		unpacking: budget.NewPool(min(memory.Limit()/6, maxUnpacked)),
		routes:    humago.New(mux, config()), methods: map[string][]string{},
	}
	addJSON(a, "GET /api/status", "getStatus", "Who is there to run jobs", promptly(a.status))
	addJSON(a, "GET /api/workers", "listWorkers", "The live workers, by host", promptly(a.workers))

	addJSON(a, "POST /api/jobs", "submitJob", "Submit an instance, and perhaps wait for its result", a.submit)
	describeSubmission(a.routes.OpenAPI().Paths["/api/jobs"].Post)
	addJSON(a, "GET /api/jobs", "listJobs", "Single solves, newest first, and then each campaign's runs", promptly(a.jobs))
	addJSON(a, "GET /api/jobs/{id}", "getJob", "A job or a portfolio with its progress, and after waiting with its result", a.job)
	addJSON(a, "DELETE /api/jobs/{id}", "deleteJob", "Remove a job or a portfolio that has ended, with its result", promptly(a.deleteJob))
	addJSON(a, "POST /api/jobs/{id}/cancel", "cancelJob", "End a job in a moment, and keep its best tour", promptly(a.cancelJob))
	addJSON(a, "GET /api/jobs/{id}/tour", "getTour", "The best tour so far, for drawing", promptly(a.tour))
	addJSON(a, "GET /api/jobs/{id}/map", "getMap", "The instance, for drawing. The lists are empty if it has no coordinates or too many nodes", a.jobMap)

	addJSON(a, "GET /api/campaigns", "listCampaigns", "Campaigns and portfolios, newest first", promptly(a.campaigns))
	addJSON(a, "GET /api/campaigns/{id}", "getCampaign", "A campaign or a portfolio", a.campaign)
	addJSON(a, "DELETE /api/campaigns/{id}", "deleteCampaign", "Remove a campaign that has ended, with its runs", promptly(a.deleteCampaign))
	addJSON(a, "POST /api/campaigns/{id}/cancel", "cancelCampaign", "End a campaign in a moment", promptly(a.cancelCampaign))
	addJSON(a, "GET /api/campaigns/{id}/instances", "listInstances", "A summary for each instance and setting", promptly(a.campaignInstances))
	addJSON(a, "GET /api/campaigns/{id}/report", "getReport", "The settings compared, over the instances on which each has a finished run", promptly(a.campaignReport))
	addJSON(a, "GET /api/campaigns/{id}/tour", "getCombinedTour", "A portfolio's combined tour once its runs have ended, for drawing", a.portfolioTour)
	addFile(a, "/api/campaigns/{id}/results.csv", "getRuns", "A row for each run, as campaign --output writes it", a.campaignFile)

	for _, file := range resultFiles {
		addFile(a, "/api/jobs/{id}/"+file, "getResult", "The best tour so far, as --output and --plot write it", a.resultFile(a.find))
		addFile(a, "/api/campaigns/{id}/"+file, "getCombined", "A portfolio's combined tour, once its runs have ended", a.resultFile(a.findPortfolio))
	}
	for _, ending := range append(slices.Sorted(maps.Keys(reportFormats)), ".svg") {
		addFile(a, "/api/campaigns/{id}/report"+ending, "getReport", "What myrmex report writes", a.reportFile)
	}
	for pattern, methods := range a.methods {
		mux.Handle(pattern, refusingAllBut(methods...))
	}
}

func config() huma.Config {
	// As the page and earlier releases expect, "<" is escaped and answers hold no links to their schemas.
	plainJSON := huma.Format{Marshal: func(w io.Writer, v any) error { return json.NewEncoder(w).Encode(v) }, Unmarshal: json.Unmarshal}
	c := huma.Config{
		OpenAPI: &huma.OpenAPI{
			Info:     &huma.Info{Title: "Myrmex", Version: program.Version(), Description: description},
			Security: []map[string][]string{{"token": {}}},
			Components: &huma.Components{
				SecuritySchemes: map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}},
				Schemas:         huma.NewMapRegistry("#/components/schemas/", schemaName),
			},
		},
		OpenAPIPath: "/api/openapi", Formats: map[string]huma.Format{"application/json": plainJSON},
	}
	c.AllowAdditionalPropertiesByDefault = true
	return c
}

// schemaName keeps the parts of a result apart from the views that have the same names.
func schemaName(t reflect.Type, hint string) string {
	name := strings.TrimSuffix(huma.DefaultSchemaNamer(t, hint), "View")
	if result := reflect.TypeFor[format.Result](); t != result && t.PkgPath() == result.PkgPath() {
		return "Result" + name
	}
	return name
}

// handler answers a request whose parameters are I.
type handler[I, O any] func(context.Context, *I) (O, error)

// operation describes a route such as "GET /api/status".
func (a *api) operation(route, id, summary string) huma.Operation {
	method, pattern, _ := strings.Cut(route, " ")
	a.methods[pattern] = append(a.methods[pattern], method)
	if method == http.MethodGet {
		a.methods[pattern] = append(a.methods[pattern], http.MethodHead)
	}
	return huma.Operation{Method: method, Path: pattern, OperationID: id, Summary: summary}
}

func addJSON[I, O any](a *api, route, id, summary string, answer handler[I, O]) {
	type output struct{ Body O }
	huma.Register(a.routes, a.operation(route, id, summary), func(ctx context.Context, in *I) (*output, error) {
		body, err := answer(ctx, in)
		return &output{body}, withStatus(err)
	})
}

// promptly limits a handler to patience.
func promptly[I, O any](answer handler[I, O]) handler[I, O] {
	return func(ctx context.Context, in *I) (O, error) {
		return withinPatience(ctx, func(ctx context.Context) (O, error) { return answer(ctx, in) })
	}
}

func withinPatience[T any](ctx context.Context, ask func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	value, err := ask(ctx)
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("NATS did not answer within %s", patience)
	}
	return value, err
}

// fileHandler writes a download with the given ending, and returns the stem of its name.
type fileHandler[I any] func(ctx context.Context, in *I, w io.Writer, ending string) (stem string, err error)

func addFile[I any](a *api, pattern, id, summary string, write fileHandler[I]) {
	type output struct {
		ContentType string `header:"Content-Type" hidden:"true"`
		Disposition string `header:"Content-Disposition"`
		Body        []byte
	}
	ending := path.Ext(pattern)
	op := a.operation("GET "+pattern, id+strings.ToUpper(ending[1:]), summary)
	mediaType, _, _ := strings.Cut(contentType(pattern), ";")
	op.Responses = map[string]*huma.Response{"200": {Content: map[string]*huma.MediaType{mediaType: {Schema: a.schemaOfFile(ending)}}}}
	huma.Register(a.routes, op, func(ctx context.Context, in *I) (*output, error) {
		var content bytes.Buffer
		stem, err := write(ctx, in, &content, ending)
		words := strings.FieldsFunc(stem, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		name := fmt.Sprintf("%.100s%s", cmp.Or(strings.Join(words, "-"), "myrmex"), ending)
		return &output{contentType(name), mime.FormatMediaType("attachment", map[string]string{"filename": name}), content.Bytes()}, withStatus(err)
	})
}

// ByID is the parameter of a route about one job or campaign.
type ByID struct {
	ID string `path:"id" doc:"An id, or four or more characters from its start or its end that no other has"`
}

// Waiting holds the parameters of a route that can wait for the end of a job.
type Waiting struct {
	Wait  float64 `query:"wait" minimum:"0" maximum:"86400" doc:"Answer when the work has ended, or else after so many seconds. It goes on if the caller leaves"`
	Curve bool    `query:"curve" doc:"Add the curve to a JSON result"`
}

type waitingByID struct {
	ByID
	Waiting
}

// await returns the whole id that text stands for, once its work has ended or the seconds have passed.
func (a *api) await(ctx context.Context, text string, seconds float64) (string, error) {
	id, err := withinPatience(ctx, func(ctx context.Context) (string, error) { return a.client.Resolve(ctx, text) })
	if err != nil || !(seconds > 0) {
		return id, err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Duration(seconds*float64(time.Second)))
	defer cancel()
	// The caller's next look-up finds how things stand, or what is wrong.
	_ = (&job.Remote{Client: a.client}).Follow(ctx, id, func(job.Job) {})
	return id, nil
}
