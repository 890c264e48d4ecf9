package compat

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

var (
	recordPrograms = flag.String("programs", "", "for TestRecord: the absolute path of a folder with a release's three programs")
	recordInto     = flag.String("into", "", "for TestRecord: a new folder of testdata that holds only inputs/")
)

// TestRecord adds a release to testdata.
func TestRecord(t *testing.T) {
	if *recordPrograms == "" {
		t.Skip("records a release: give -programs and -into")
	}
	r := newRelease(t, *recordInto, *recordPrograms)
	// Mkdir fails if the release has been recorded.
	testrig.Check(t, os.Mkdir(filepath.Join(r.folder, "outputs"), 0o755))
	testrig.Check(t, os.Mkdir(filepath.Join(r.folder, "answers"), 0o755))
	r.recordOutputs()
	r.recordStore()
	stored := openRelease(t, r.folder, r.programs)
	stored.startCoordinator()
	for _, q := range stored.storeQuestions() {
		r.record(stored.answer(q), "answers", q.file)
	}
	r.record(stored.page("/api/campaigns/$halfDone/results.csv"), "outputs", "half-done.csv")
	stored.startWorker(1)
	for _, q := range workerQuestions {
		r.record(stored.answer(q), "answers", q.file)
	}
}

func (r *release) record(data []byte, path ...string) {
	testrig.Check(r.t, os.WriteFile(filepath.Join(r.folder, filepath.Join(path...)), data, 0o644))
}

func (r *release) recordOutputs() {
	keep := func(command, file string) {
		r.run(command + " --threads 1 --output " + file)
		r.record(r.written(file), "outputs", file)
	}
	for file, flags := range tables {
		keep("myrmex campaign --seeds 2 "+flags, file)
	}
	for name, result := range results {
		for _, ending := range resultEndings {
			keep("myrmex solve "+result.problem+" "+result.search, name+ending)
		}
	}
}

func (r *release) submit(name, command string) {
	r.ids[name] = strings.TrimSpace(string(r.run(command)))
}

func (r *release) recordStore() {
	killCoordinator, killWorker := r.startCoordinator(), r.startWorker(1)
	for name, command := range finishedJobs {
		r.submit(name, "myrmex "+command+" --detach")
		r.run("myrmex wait $" + name)
	}
	r.submit("infeasible", "myrmex solve warehouse.csv --forbid-from 0.1 --detach")
	r.exits(3, "myrmex wait $infeasible")
	r.submit("cancelled", "myrmex solve points.gtsp --time-limit 1h --detach")
	r.await("cancelled", 2)
	r.run("myrmex cancel $cancelled")
	r.run("myrmex wait $cancelled")

	r.submit("halfDone", halfDoneCampaign)
	testrig.Eventually(r.t, "some runs", func() bool { return get[campaign](r, "/api/campaigns/$halfDone").Ended >= 2 })
	killWorker()
	// Jobs share a worker, so the one that has far to go begins alone.
	r.advance(func(name string) bool { return name == "breeding" })
	r.advance(func(name string) bool { return name != "breeding" })
	for _, name := range r.running() {
		if get[job](r, "/api/jobs/$"+name).State != "running" {
			r.t.Fatalf("%s ended before the worker was killed: record again", name)
		}
	}
	if c := get[campaign](r, "/api/campaigns/$halfDone"); c.Ended == c.Runs {
		r.t.Fatal("the campaign ended before the worker was killed: record again")
	}
	r.submit("queued", queuedJob)
	killCoordinator()

	// The spare file is only filler, which holds some of the disk for emergencies.
	testrig.Check(r.t, os.Remove(filepath.Join(r.work, "store", "spare")))
	var store bytes.Buffer
	archive := zip.NewWriter(&store)
	testrig.Check(r.t, archive.AddFS(os.DirFS(filepath.Join(r.work, "store"))))
	testrig.Check(r.t, archive.Close())
	r.record(store.Bytes(), "store.zip")
	r.record(testrig.Must(json.MarshalIndent(r.ids, "", "  "))(r.t), "ids.json")
}

// advance submits some of the running jobs, and lets a worker take them as far as they must reach.
func (r *release) advance(chosen func(name string) bool) {
	names := slices.DeleteFunc(slices.Collect(maps.Keys(runningJobs)), func(name string) bool { return !chosen(name) || slices.Contains(refusedNow, name) })
	for _, name := range names {
		j := runningJobs[name]
		r.submit(name, "myrmex solve "+j.problem+" "+j.search+" --islands 2 --migrate-every 1 --detach")
	}
	// With a slot for each, none waits for another to end.
	defer r.startWorker(len(r.running()))()
	for _, name := range names {
		r.await(name, runningJobs[name].reach)
	}
}

func (r *release) await(name string, iterations int) {
	testrig.Eventually(r.t, "the epochs of "+name, func() bool { return get[job](r, "/api/jobs/$"+name).Iterations >= iterations })
}
