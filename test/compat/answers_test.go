package compat

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// question is a command or a route that the manual describes, and the file in
// answers/ that holds a release's answer.
type question struct {
	file, ask string
	// varies says that the values differ from run to run, so only their types are compared.
	varies bool
}

// storeQuestions are asked of a coordinator on the stored jobs, before any worker moves them on.
func (r *release) storeQuestions() []question {
	list := []question{
		{"wait-finished.json", "myrmex wait $finished --json", false},
		{"wait-portfolio.json", "myrmex wait $portfolio --json", true},
		{"wait-campaign.json", "myrmex wait $finishedCampaign --json", false},
		{"wait-cancelled.json", "myrmex wait $cancelled --json", false},
		{"api-jobs.json", "/api/jobs?state=done&campaign=none&offset=0&limit=10", false},
		{"api-runs.json", "/api/jobs?campaign=$finishedCampaign", false},
		{"api-job.json", "/api/jobs/$finished", false},
		{"api-tour.json", "/api/jobs/$finished/tour", false},
		{"api-map.json", "/api/jobs/$finished/map", false},
		{"api-result.json", "/api/jobs/$finished/result.json", false},
		{"api-result.tour", "/api/jobs/$finished/result.tour", false},
		{"api-result.csv", "/api/jobs/$finished/result.csv", false},
		{"api-campaigns.json", "/api/campaigns", true},
		{"api-campaign.json", "/api/campaigns/$finishedCampaign", false},
		{"api-half-done.json", "/api/campaigns/$halfDone", false},
		{"api-instances.json", "/api/campaigns/$finishedCampaign/instances", false},
		{"api-results.csv", "/api/campaigns/$finishedCampaign/results.csv", false},
	}
	for _, name := range []string{"matrix", "network", "strokes", "globe", "ordered"} {
		list = append(list,
			question{"wait-" + name + ".json", "myrmex wait $" + name + " --json", false},
			question{"api-map-" + name + ".json", "/api/jobs/$" + name + "/map", false})
	}
	for _, name := range r.running() {
		list = append(list, question{"api-" + name + ".json", "/api/jobs/$" + name, true})
	}
	return list
}

var workerQuestions = []question{
	{"api-workers.json", "/api/workers", true},
	{"api-status.json", "/api/status", true},
	{"metrics.txt", "/metrics", true},
}

var metricType = regexp.MustCompile(`# TYPE myrmex_.*\n`)

func (r *release) answer(q question) []byte {
	r.t.Helper()
	switch {
	case q.ask == "/metrics":
		return bytes.Join(metricType.FindAll(r.page(q.ask), -1), nil)
	case strings.HasPrefix(q.ask, "/"):
		return r.page(q.ask)
	}
	return r.run(q.ask)
}

func (r *release) answersAsBefore(questions []question) {
	for _, q := range questions {
		if !r.has("answers", q.file) {
			continue
		}
		for _, loss := range losses(r.t, q, r.recorded("answers", q.file), r.answer(q)) {
			r.t.Errorf("%s: %s", q.ask, loss)
		}
	}
}

func TestAStoreOpensWhole(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		r.startCoordinator()
		r.answersAsBefore(r.storeQuestions())
		r.exits(3, "myrmex wait $infeasible")
		r.page("/api/jobs/$finished/plot.svg")
		r.startWorker(1)
		r.answersAsBefore(workerQuestions)
	})
}

// losses says what an answer lacks or has changed. Additions are no loss.
func losses(t *testing.T, q question, released, got []byte) (lost []string) {
	switch filepath.Ext(q.file) {
	case ".json":
		return jsonLosses("", decode[any](t, released), decode[any](t, got), q.varies)
	case ".csv":
		rows := table(t, got)
		for i, row := range table(t, released) {
			if i >= len(rows) || !startsWith(rows[i], row) {
				lost = append(lost, fmt.Sprintf("row %d does not start with %q", i+1, row))
			}
		}
	case ".txt":
		for line := range bytes.Lines(released) {
			if !bytes.Contains(got, line) {
				lost = append(lost, fmt.Sprintf("%q is gone", line))
			}
		}
	default:
		if !bytes.Equal(released, got) {
			lost = append(lost, fmt.Sprintf("got\n%s\nwant\n%s", got, released))
		}
	}
	return lost
}

func jsonLosses(path string, released, got any, varies bool) (lost []string) {
	if released == nil {
		return nil
	}
	if reflect.TypeOf(released) != reflect.TypeOf(got) {
		return []string{fmt.Sprintf("%s was %T and is %T", path, released, got)}
	}
	switch released := released.(type) {
	case map[string]any:
		for key, value := range released {
			if field, ok := got.(map[string]any)[key]; ok {
				lost = append(lost, jsonLosses(path+"."+key, value, field, varies)...)
			} else {
				lost = append(lost, path+"."+key+" is gone")
			}
		}
	case []any:
		list := got.([]any)
		if len(list) < min(len(released), 1) || (!varies && len(list) != len(released)) {
			return []string{fmt.Sprintf("%s had %d items and has %d", path, len(released), len(list))}
		}
		for i := range min(len(released), len(list)) {
			lost = append(lost, jsonLosses(fmt.Sprintf("%s[%d]", path, i), released[i], list[i], varies)...)
		}
	default:
		if !varies && released != got {
			lost = append(lost, fmt.Sprintf("%s was %v and is %v", path, released, got))
		}
	}
	return lost
}

func table(t *testing.T, data []byte) [][]string {
	t.Helper()
	return testrig.Must(csv.NewReader(bytes.NewReader(data)).ReadAll())(t)
}

func startsWith(row, start []string) bool {
	return len(row) >= len(start) && slices.Equal(row[:len(start)], start)
}
