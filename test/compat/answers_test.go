package compat

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/http"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// question is a command or a route, and the file in answers/ that holds a release's answer.
type question struct {
	file, ask string
	// varies says that the values differ from run to run, so only their types are compared.
	varies bool
}

// These are asked of a coordinator on the stored jobs, before any worker moves them on.
var storeQuestions = []question{
	{"jobs.json", "myrmex jobs --json", true},
	{"wait-finished.json", "myrmex wait $finished --json", false},
	{"wait-matrix.json", "myrmex wait $matrix --json", false},
	{"wait-portfolio.json", "myrmex wait $portfolio --json", true},
	{"wait-campaign.json", "myrmex wait $finishedCampaign --json", false},
	{"api-jobs.json", "/api/jobs?state=done&campaign=none&offset=0&limit=10", false},
	{"api-runs.json", "/api/jobs?campaign=$finishedCampaign", false},
	{"api-job.json", "/api/jobs/$finished", false},
	{"api-ring.json", "/api/jobs/$ring", true},
	{"api-regions.json", "/api/jobs/$regions", true},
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

var workerQuestions = []question{
	{"workers.json", "myrmex workers --json", true},
	{"api-workers.json", "/api/workers", true},
	{"api-status.json", "/api/status", true},
}

var localQuestions = []question{
	{"solve.json", "myrmex solve warehouse.csv --start dock --open --json", true},
	{"solve-islands.json", "myrmex solve points.gtsp --threads 1 --islands 2 --iterations 2 --json", true},
	{"solve-portfolio.json", "myrmex solve points.gtsp --threads 1 --seeds 2 --iterations 2 --json", true},
	{"campaign.json", "myrmex campaign warehouse.csv --seeds 2 --best-known best.tsv --json", true},
	{"check-tour.json", "myrmex check warehouse.csv result.tour --json", false},
	{"check-json.json", "myrmex check warehouse.csv result.json --json", false},
	{"check-csv.json", "myrmex check warehouse.csv result.csv --json", false},
	{"generate.gtsp", "myrmex generate --nodes 30 --clusters 6 --layout clustered --seed 7", false},
}

// askAll passes each question and the programs' answer to use.
func (r *release) askAll(use func(question, []byte)) {
	ask := func(questions []question) {
		for _, q := range questions {
			if !strings.HasPrefix(q.ask, "/") {
				use(q, r.run(q.ask))
			} else if status, body := r.fetch(q.ask); status == http.StatusOK {
				use(q, body)
			} else {
				r.t.Errorf("%s answered %d: %s", q.ask, status, body)
			}
		}
	}
	use(question{file: "flags.txt", ask: "--help"}, r.flags())
	ask(localQuestions)
	r.startCoordinator()
	ask(storeQuestions)
	r.startWorker()
	ask(workerQuestions)
	_, metrics := r.fetch("/metrics")
	use(question{file: "metrics.txt", ask: "/metrics"}, bytes.Join(metricType.FindAll(metrics, -1), nil))
}

var (
	metricType = regexp.MustCompile(`# TYPE myrmex_.*\n`)
	flagLine   = regexp.MustCompile(`(?m)^  (-\w, |    )(--[\w-]+)( \S)?`)
)

// flags lists every spelling of every command's flags, and whether it takes a value.
func (r *release) flags() (list []byte) {
	commands := []string{"coordinator", "worker", "myrmex"}
	for command := range strings.FieldsSeq("solve campaign check generate jobs wait cancel delete workers completion") {
		commands = append(commands, "myrmex "+command)
	}
	for _, command := range commands {
		for _, flag := range flagLine.FindAllStringSubmatch(string(r.run(command+" --help")), -1) {
			for _, spelling := range strings.Fields(strings.ReplaceAll(flag[1], ",", "") + flag[2]) {
				if flag[3] != "" {
					spelling += " VALUE"
				}
				list = fmt.Appendln(list, command, spelling)
			}
		}
	}
	return list
}

func TestAnswersHoldAllThatTheyHeld(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		r.askAll(func(q question, got []byte) {
			for _, loss := range losses(t, q, r.recorded("answers", q.file), got) {
				t.Errorf("%s: %s", q.ask, loss)
			}
		})
	})
}

func TestExitCodesAndStatuses(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		r.exits(1, "myrmex check points.gtsp result.tour")
		r.exits(2, "myrmex solve missing.gtsp")
		r.exits(2, "worker --slots many")
		r.exits(3, "myrmex solve warehouse.csv --forbid-from 0.1")
		r.startCoordinator()
		r.exits(3, "myrmex wait $infeasible")
		for route, want := range map[string]int{
			"/": 200, "/healthz": 200, "/api/jobs/$finished/plot.svg": 200,
			"/api/jobs?limit=-1": 400, "/api/jobs/unknown": 404, "/api/jobs/$infeasible/tour": 409,
		} {
			if got, body := r.fetch(route); got != want {
				t.Errorf("%s answered %d, want %d: %s", route, got, want, body)
			}
		}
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
		lines := strings.Split(string(got), "\n")
		for line := range strings.SplitSeq(string(released), "\n") {
			if !slices.Contains(lines, line) {
				lost = append(lost, line+" is gone")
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
