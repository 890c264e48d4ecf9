package compat

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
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
	openRelease(t, r.folder, r.programs).askAll(func(q question, answer []byte) { r.record(answer, "answers", q.file) })
}

func (r *release) record(data []byte, path ...string) {
	testrig.Check(r.t, os.WriteFile(filepath.Join(r.folder, filepath.Join(path...)), data, 0o644))
}

func (r *release) recordOutputs() {
	keep := func(command, file string) {
		r.run(command)
		r.record(testrig.Must(os.ReadFile(filepath.Join(r.work, file)))(r.t), "outputs", file)
	}
	keep(localCampaign+" --seeds 2", "campaign.csv")
	for _, ending := range resultEndings {
		keep("myrmex solve warehouse.csv --start dock --output result."+ending, "result."+ending)
		keep("myrmex solve points.gtsp --threads 1 --output points."+ending, "points."+ending)
	}
}

func (r *release) recordStore() {
	submit := func(name, command string) { r.ids[name] = strings.TrimSpace(string(r.run(command))) }
	killCoordinator, killWorker := r.startCoordinator(), r.startWorker()
	for name, command := range map[string]string{
		"finished":         "solve warehouse.csv --start dock",
		"matrix":           "solve plotter.json --start home --open",
		"portfolio":        "solve points.gtsp --seeds 3 --iterations 2",
		"finishedCampaign": "campaign warehouse.csv plotter.json --seeds 2 --best-known best.tsv",
	} {
		submit(name, "myrmex "+command+" --detach")
		r.run("myrmex wait $" + name)
	}
	submit("infeasible", "myrmex solve warehouse.csv --forbid-from 0.1 --detach")
	r.exits(3, "myrmex wait $infeasible")

	submit("halfDone", halfDoneCampaign)
	testrig.Eventually(r.t, "some runs", func() bool { return get[campaign](r, "/api/campaigns/$halfDone").Ended >= 2 })
	killWorker()
	for _, name := range []string{"ring", "regions"} {
		submit(name, fmt.Sprintf("myrmex solve points.gtsp --topology %s --islands 2 --migrate-every 1 --iterations %d --detach", name, runningIterations))
	}
	killWorker = r.startWorker()
	testrig.Eventually(r.t, "some epochs", func() bool {
		return get[job](r, "/api/jobs/$ring").Iterations >= 2 && get[job](r, "/api/jobs/$regions").Iterations >= 2
	})
	killWorker()
	c := get[campaign](r, "/api/campaigns/$halfDone")
	if c.Ended == c.Runs || get[job](r, "/api/jobs/$ring").State != "running" || get[job](r, "/api/jobs/$regions").State != "running" {
		r.t.Fatal("the jobs ended before the worker was killed: record again")
	}
	killCoordinator()

	var store bytes.Buffer
	archive := zip.NewWriter(&store)
	testrig.Check(r.t, archive.AddFS(os.DirFS(filepath.Join(r.work, "store"))))
	testrig.Check(r.t, archive.Close())
	r.record(store.Bytes(), "store.zip")
	r.record(testrig.Must(json.MarshalIndent(r.ids, "", "  "))(r.t), "ids.json")
}
