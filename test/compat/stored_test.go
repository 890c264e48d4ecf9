package compat

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

func TestStoredJobsGoOn(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		r.startCoordinator()
		if id := strings.TrimSpace(string(r.run(halfDoneCampaign))); id != r.ids["halfDone"] {
			t.Errorf("the same command began the campaign %s, and did not join %s", id, r.ids["halfDone"])
		}
		before := r.page("/api/campaigns/$halfDone/results.csv")
		r.startWorker(2)

		for _, name := range r.running() {
			r.goesOn(name)
		}
		if r.ids["queued"] != "" {
			if result := decode[job](t, r.run("myrmex wait $queued --json")); result.StopReason != "iterations" {
				t.Errorf("the queued job ended as %+v", result)
			}
		}

		r.run("myrmex wait $halfDone")
		if c := get[campaign](r, "/api/campaigns/$halfDone"); c != (campaign{Runs: 8, Ended: 8}) {
			t.Errorf("the campaign ended as %+v", c)
		}
		keepsFinishedRows(t, before, r.page("/api/campaigns/$halfDone/results.csv"))
	})
}

// running names those of runningJobs that the store holds.
func (r *release) running() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(runningJobs)), func(name string) bool { return r.ids[name] == "" })
}

// goesOn waits for a job that was stored while it ran.
func (r *release) goesOn(name string) {
	t := r.t
	stored := decode[job](t, r.recorded("answers", "api-"+name+".json"))
	result := decode[job](t, r.run("myrmex wait $"+name+" --json --output "+name+"-ended.tour"))
	if stored.State != "running" || result.Cost > stored.Cost || result.Iterations != stored.Limits.Iterations || result.StopReason != "iterations" {
		t.Errorf("%s went from %+v to %+v", name, stored, result)
	}
	if cost := r.cost(runningJobs[name].problem, name+"-ended.tour"); cost != result.Cost {
		t.Errorf("%s: the tour costs %v, not %v", name, cost, result.Cost)
	}
	// A job that started over would have lost the steps that led to its stored cost.
	if now := get[job](r, "/api/jobs/$"+name).History; !slices.Contains(now, stored.History[0]) {
		t.Errorf("%s started over: its history was %v and is %v", name, stored.History, now)
	}
}

func (r *release) cost(p problem, tour string) float64 {
	r.t.Helper()
	return decode[job](r.t, r.run("myrmex check "+p+" "+tour+" --json")).Cost
}

func (r *release) written(file string) []byte {
	r.t.Helper()
	return testrig.Must(os.ReadFile(filepath.Join(r.work, file)))(r.t)
}

func TestACampaignsTableGoesOn(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		goOn := func(file, command string, added int) {
			if !r.has("outputs", file) {
				return
			}
			r.run(command + " --threads 1 --output " + file)
			before, after := r.recorded("outputs", file), r.written(file)
			if rows, want := len(table(t, after)), len(table(t, before))+added; rows != want {
				t.Errorf("%s has %d rows, want %d:\n%s", file, rows, want, after)
			}
			keepsFinishedRows(t, before, after)
		}
		for file, flags := range tables {
			instances := slices.IndexFunc(strings.Fields(flags), func(word string) bool { return word[0] == '-' })
			goOn(file, "myrmex campaign --seeds 3 "+flags, instances)
		}
		goOn("half-done.csv", strings.TrimSuffix(halfDoneCampaign, " --detach"), 0)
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

func TestResultsAreCheckedAndServeAsWarmStarts(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r *release) {
		for name, result := range results {
			if !r.has("outputs", name+".json") {
				continue
			}
			stored := decode[job](t, r.recorded("outputs", name+".json"))
			for _, ending := range resultEndings {
				checked := r.cost(result.problem, name+ending)
				warm := decode[job](t, r.run("myrmex solve "+result.problem+" --threads 1 --iterations 1 --json --initial-tour "+name+ending))
				if checked != stored.Cost || warm.Cost > stored.Cost {
					t.Errorf("%s has the cost %v, but check gives %v and a warm start %v", name+ending, stored.Cost, checked, warm.Cost)
				}
			}
		}
	})
}
