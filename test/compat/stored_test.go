package compat

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

const (
	// runningIterations is the stop rule of the jobs that were stored while they ran.
	runningIterations = 40
	halfDoneCampaign  = "myrmex campaign points.gtsp --seeds 8 --iterations 40 --migrate-every 1 --detach"
	localCampaign     = "myrmex campaign points.gtsp warehouse.csv --threads 1 --iterations 3 --best-known best.tsv --output campaign.csv"
)

func TestStoredJobsGoOn(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		r.startCoordinator()
		if id := strings.TrimSpace(string(r.run(halfDoneCampaign))); id != r.ids["halfDone"] {
			t.Errorf("the same command began the campaign %s, and did not join %s", id, r.ids["halfDone"])
		}
		_, before := r.fetch("/api/campaigns/$halfDone/results.csv")
		r.startWorker()

		for _, name := range []string{"ring", "regions"} {
			stored := decode[job](t, r.recorded("answers", "api-"+name+".json"))
			result := decode[job](t, r.run("myrmex wait $"+name+" --json --output "+name+".tour"))
			if stored.State != "running" || result.Cost > stored.Cost || result.Iterations != runningIterations || result.StopReason != "iterations" {
				t.Errorf("%s went from %+v to %+v", name, stored, result)
			}
			if checked := decode[job](t, r.run("myrmex check points.gtsp "+name+".tour --json")); checked.Cost != result.Cost {
				t.Errorf("%s: the tour costs %v, not %v", name, checked.Cost, result.Cost)
			}
			// A job that started over would have lost the steps that led to its stored cost.
			type progress struct {
				History []struct{ Seconds, Cost float64 }
			}
			steps := decode[progress](t, r.recorded("answers", "api-"+name+".json")).History
			if now := get[progress](r, "/api/jobs/$"+name).History; !slices.Contains(now, steps[0]) {
				t.Errorf("%s started over: its history was %v and is %v", name, steps, now)
			}
		}

		r.run("myrmex wait $halfDone --output half-done.csv")
		if c := get[campaign](r, "/api/campaigns/$halfDone"); c != (campaign{Runs: 8, Ended: 8}) {
			t.Errorf("the campaign ended as %+v", c)
		}
		_, after := r.fetch("/api/campaigns/$halfDone/results.csv")
		keepsFinishedRows(t, before, after)
	})
}

func TestACampaignsFileGoesOn(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		r.run(localCampaign + " --seeds 3")
		after := testrig.Must(os.ReadFile(filepath.Join(r.work, "campaign.csv")))(t)
		if rows := len(table(t, after)); rows != 1+2*3 {
			t.Errorf("the file has %d rows:\n%s", rows, after)
		}
		keepsFinishedRows(t, r.recorded("outputs", "campaign.csv"), after)
	})
}

// keepsFinishedRows tells a run that was done again by its id and its seconds.
func keepsFinishedRows(t *testing.T, before, after []byte) {
	t.Helper()
	rows, finished := table(t, before), 0
	reason := slices.Index(rows[0], "stop_reason")
	for _, row := range rows[1:] {
		if row[reason] == "" {
			continue
		}
		finished++
		if !slices.ContainsFunc(table(t, after), func(now []string) bool { return startsWith(now, row) }) {
			t.Errorf("the run %q is not in\n%s", row, after)
		}
	}
	if finished == 0 {
		t.Errorf("no run had finished in\n%s", before)
	}
}

func TestResultsServeAsWarmStarts(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		stored := decode[job](t, r.recorded("outputs", "points.json"))
		for _, ending := range resultEndings {
			result := decode[job](t, r.run(fmt.Sprintf("myrmex solve points.gtsp --threads 1 --iterations 1 --json --initial-tour points.%s", ending)))
			if result.Cost > stored.Cost {
				t.Errorf("from the .%s file of cost %v came %v", ending, stored.Cost, result.Cost)
			}
		}
	})
}

var resultEndings = []string{"tour", "json", "csv"}
