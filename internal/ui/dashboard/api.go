package dashboard

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"
	"time"
	"unicode"

	"github.com/google/uuid"
	"golang.org/x/sync/semaphore"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const patience = 10 * time.Second

// api answers the routes under /api/. Their fields are a promise to users, so
// it has types of its own for them.
type api struct {
	client *transport.Client
	runs   *runCache
	// instances lets one request at a time hold an instance, which may be gigabytes.
	instances *semaphore.Weighted
}

func newAPI(client *transport.Client) *api {
	return &api{
		client: client, runs: &runCache{client: client, entries: map[runsKey]*runsEntry{}}, instances: semaphore.NewWeighted(1),
	}
}

func (a *api) register(mux *http.ServeMux) {
	readers := map[string]route{
		"/api/status":                     promptly(a.status),
		"/api/workers":                    promptly(a.workers),
		"/api/jobs":                       promptly(a.jobs),
		"/api/jobs/{id}":                  promptly(a.job),
		"/api/jobs/{id}/tour":             promptly(a.tour),
		"/api/jobs/{id}/map":              a.jobMap,
		"/api/campaigns":                  promptly(a.campaigns),
		"/api/campaigns/{id}":             promptly(a.campaign),
		"/api/campaigns/{id}/instances":   promptly(a.campaignInstances),
		"/api/campaigns/{id}/results.csv": a.campaignFile,
		"/api/campaigns/{id}/tour":        a.portfolioTour,
	}
	for _, file := range resultFiles {
		readers["/api/jobs/{id}/"+file], readers["/api/campaigns/{id}/"+file] = a.jobFile, a.portfolioFile
	}
	for pattern, route := range readers {
		mux.Handle(pattern, allowing(route, http.MethodGet, http.MethodHead))
	}
	mux.Handle("/api/jobs/{id}/cancel", allowing(changing(promptly(a.cancelJob)), http.MethodPost))
	mux.Handle("/api/campaigns/{id}/cancel", allowing(changing(promptly(a.cancelCampaign)), http.MethodPost))
}

// route returns a download, or a value to be sent as JSON.
type route func(r *http.Request) (any, error)

func (answer route) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	value, err := answer(r)
	if file, ok := value.(download); err == nil && ok {
		file.send(w)
	} else if err == nil {
		err = writeJSON(w, http.StatusOK, value)
	}
	if err != nil {
		writeProblem(w, problemOf(err))
	}
}

// promptly gives up on NATS soon enough for a page to show the outage.
func promptly(answer route) route {
	return func(r *http.Request) (any, error) {
		ctx, cancel := context.WithTimeout(r.Context(), patience)
		defer cancel()
		value, err := answer(r.WithContext(ctx))
		if err != nil && ctx.Err() != nil {
			err = fmt.Errorf("NATS did not answer within %s", patience)
		}
		return value, err
	}
}

func writeJSON(w http.ResponseWriter, status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	send(w, status, "application/json", append(body, '\n'))
	return nil
}

// problem is an error with its HTTP status.
type problem struct {
	status  int
	Message string `json:"error"`
}

func (p problem) Error() string { return p.Message }

func problemOf(err error) problem {
	if p, ok := errors.AsType[problem](err); ok {
		return p
	}
	if errors.Is(err, transport.ErrNotFound) {
		return problem{http.StatusNotFound, err.Error()}
	}
	if hasNoTour(err) {
		return problem{http.StatusConflict, err.Error()}
	}
	return problem{http.StatusServiceUnavailable, err.Error()}
}

func hasNoTour(err error) bool {
	_, failed := errors.AsType[*transport.Failure](err)
	return failed || errors.Is(err, transport.ErrNoTour)
}

func writeProblem(w http.ResponseWriter, p problem) {
	_ = writeJSON(w, p.status, p) // a string always encodes
}

// checkedID keeps whatever is not an id away from NATS.
func checkedID(text string) (string, error) {
	id, err := uuid.Parse(text)
	if err != nil {
		return "", fmt.Errorf("%q: %w", text, transport.ErrNotFound)
	}
	return id.String(), nil
}

// download is a file for the browser to save.
type download struct {
	stem, ending string
	content      []byte
}

// newDownload names the file after stem and the ending of the request's path.
func newDownload(r *http.Request, stem string, write func(io.Writer) error) (download, error) {
	var content bytes.Buffer
	err := write(&content)
	return download{stem, path.Ext(r.URL.Path), content.Bytes()}, err
}

func (d download) send(w http.ResponseWriter) {
	words := strings.FieldsFunc(d.stem, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	name := fmt.Sprintf("%.100s%s", cmp.Or(strings.Join(words, "-"), "myrmex"), d.ending)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	send(w, http.StatusOK, contentType(name), d.content)
}
