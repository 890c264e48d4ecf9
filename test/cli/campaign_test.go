package cli

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

func (u *user) rows(name string) []record { return parseTable(u.t, u.read(name), ',') }

func column(rows []record, title string) []string {
	var cells []string
	for _, row := range rows {
		cells = append(cells, row[title])
	}
	return cells
}

// reused says, for each row of after, whether it is the very row that before has.
func reused(before, after []record) []bool {
	var same []bool
	for _, row := range after {
		same = append(same, slices.ContainsFunc(before, func(old record) bool { return maps.Equal(old, row) }))
	}
	return same
}

// stuckCampaign writes two instances and returns a campaign that solves the
// first at once, and never reaches the best known cost of the second.
func (u *user) stuckCampaign() string {
	u.generate("set/a.gtsp", 30, 1)
	u.generate("set/b.gtsp", 30, 2)
	u.write("best.tsv", "a\t1e12\nb\t0\n")
	return "campaign set --seeds 2 --best-known best.tsv --stop-at-best-known" + endless
}

// unstick makes the second instance of stuckCampaign end at once.
func (u *user) unstick() { u.write("best.tsv", "a\t1e12\nb\t1e12\n") }

func TestACampaignsRunsAreTheSolvesOfItsSeeds(t *testing.T) {
	u := newUser(t)
	u.generate("set/a.gtsp", 200, 1)
	u.write("set/bad.gtsp", "DIMENSION: many\n")
	const command = "campaign set --seed 3 --seeds 2 --iterations 2 "
	u.run(1, command+"--output local.csv").says(`bad\.gtsp: line 1`)
	local := u.rows("local.csv")
	for _, row := range local[:2] {
		u.solve("set/a.gtsp --islands 1 --iterations 2 --output one.tour --seed " + row["seed"])
		if want := u.run(0, "check set/a.gtsp one.tour").line(); row["cost"] != want || row["error"] != "" {
			t.Errorf("got the row %v, want the cost %s", row, want)
		}
	}

	u = u.with("MYRMEX_NATS=" + u.startServices(2))
	id := u.run(0, command+"--detach").line()
	waited := u.run(1, "wait --output remote.csv", id)
	for _, title := range []string{"instance", "seed", "cost", "stop_reason", "error", "file"} {
		if got, want := column(u.rows("remote.csv"), title), column(local, title); !slices.Equal(got, want) {
			t.Errorf("over NATS, %s is %q, want %q", title, got, want)
		}
	}
	if direct := u.run(1, command+"--output direct.csv"); direct.line() != waited.line() || u.read("direct.csv") != u.read("remote.csv") {
		t.Errorf("wait and campaign differ:\n%v\n%v", waited, direct)
	}
}

func TestRowsAreReusedOnlyForTheSameRun(t *testing.T) {
	u := newUser(t)
	u.generate("set/a.gtsp", 30, 1)
	u.generate("set/b.gtsp", 30, 2)
	const command = "campaign set --output rows.csv --iterations 2 "
	u.run(0, command)
	before := u.rows("rows.csv")
	step := func(what, flags string, want ...bool) {
		t.Helper()
		u.run(0, command+flags)
		after := u.rows("rows.csv")
		if got := reused(before, after); !slices.Equal(got, want) {
			t.Errorf("%s reuses %v, want %v", what, got, want)
		}
		before = after
	}
	step("the same command", "", true, true)
	step("another number of threads", "--threads 1", true, true)
	step("one more seed", "--seeds 2", true, false, true, false)
	u.generate("set/b.gtsp", 30, 3)
	step("a changed file", "--seeds 2", true, true, false, false)
	step("--fresh", "--fresh", false, false)
	for _, flags := range []string{"--iterations 3", "--open", "--exact-distances", "--algorithm hacs", "--islands 2", "--q0 0.5"} {
		old := u.read("rows.csv")
		step(flags, flags, false, false)
		if u.read("rows.csv.bak") != old {
			t.Errorf("%s lost the earlier rows", flags)
		}
		step("dropping "+flags, "", false, false)
	}
}

func TestAKilledCampaignGoesOnFromItsOutput(t *testing.T) {
	u := newUser(t)
	command := u.stuckCampaign() + " --threads 1 --output rows.csv"
	running := u.start("myrmex", command)
	testrig.Eventually(t, "two rows", func() bool { return strings.Count(u.read("rows.csv"), "\n") == 3 })
	running.kill()
	before := u.rows("rows.csv")
	u.write("rows.csv", u.read("rows.csv")+`b,1,"a row that the kill cut sho`)

	u.unstick()
	u.run(0, command).says("2 of 4 runs finished earlier")
	if got := reused(before, u.rows("rows.csv")); !slices.Equal(got, []bool{true, true, false, false}) {
		t.Errorf("reused %v:\n%s", got, u.read("rows.csv"))
	}
}

func TestAKilledCampaignGoesOnWithoutAnOutput(t *testing.T) {
	u := newUser(t)
	u = u.with("XDG_CACHE_HOME=" + u.path("Library/Caches"))
	command := u.stuckCampaign() + " --threads 1 --json"
	journals := func() []string {
		found, _ := filepath.Glob(u.path("Library/Caches/myrmex/*.csv"))
		return found
	}
	running := u.start("myrmex", command)
	var journal string
	testrig.Eventually(t, "two rows", func() bool {
		for _, path := range journals() {
			journal = u.read(strings.TrimPrefix(path, u.dir))
		}
		return strings.Count(journal, "\n") == 3
	})
	running.kill()

	u.unstick()
	var got struct{ Runs []campaign.Row }
	u.run(0, command).decode(&got)
	for _, run := range got.Runs {
		if strings.Contains(journal, run.Job) != (run.Instance == "a") {
			t.Errorf("the run %+v does not fit the journal\n%s", run, journal)
		}
	}
	if left := journals(); len(got.Runs) != 4 || left != nil {
		t.Errorf("got %d runs and the journals %v, want 4 and none", len(got.Runs), left)
	}
}

func TestACampaignOverNATSOutlivesItsCommand(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 30, 1)
	url := testrig.Server(u.t, embedded.Options{}).URL()
	u.startCoordinator(url, 0)
	u = u.with("MYRMEX_NATS=" + url)
	const command = "campaign a.gtsp --seeds 3 --iterations 2 --output rows.csv"
	first := u.start("myrmex", command)
	first.says("no worker")
	first.kill()

	u.startWorker(url)
	u.run(0, command).says("submitted before")
	if jobs := u.jobs(); len(jobs) != 1 || jobs[0].Kind != "campaign" || jobs[0].Ended != 3 || len(u.rows("rows.csv")) != 3 {
		t.Errorf("got the jobs %+v and the rows\n%s", jobs, u.read("rows.csv"))
	}
	before := u.rows("rows.csv")
	u.run(0, command+" --fresh")
	if slices.Contains(reused(before, u.rows("rows.csv")), true) {
		t.Errorf("--fresh reused rows:\n%s", u.read("rows.csv"))
	}
}

func TestACancelledCampaignGoesOnWithItsUnfinishedRuns(t *testing.T) {
	u := newUser(t)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	command := u.stuckCampaign() + " --detach"
	id := u.run(0, command).line()
	testrig.Eventually(t, "two runs", func() bool { return u.jobs()[0].Ended == 2 })
	u.run(0, "cancel", id)
	u.run(1, "wait --output first.csv", id).says("2 of 4 runs did not finish")

	again := u.run(0, command)
	again.says("2 of 4 runs finished earlier")
	u.run(0, "cancel", again.line())
	u.run(1, "wait --output second.csv", again.line())
	if got := reused(u.rows("first.csv"), u.rows("second.csv")); !slices.Equal(got, []bool{true, true, false, false}) {
		t.Errorf("reused %v:\n%s", got, u.read("second.csv"))
	}
}
