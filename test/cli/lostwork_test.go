package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

const picks = "id,cluster,x,y\ndock,depot,0,0\nA1,bolts,3,4\nA2,nuts,3,0\n"

// backups returns the contents of all backups of a file.
func (u *user) backups(name string) (contents []string) {
	paths, _ := filepath.Glob(u.path(name + "*.bak"))
	for _, path := range paths {
		contents = append(contents, u.read(filepath.Base(path)))
	}
	return contents
}

func TestTwoCampaignsCannotShareAnOutput(t *testing.T) {
	u := newUser(t)
	first := u.start("myrmex", u.stuckCampaign()+" --threads 1 --output rows.csv")
	testrig.Eventually(t, "two rows", func() bool { return strings.Count(u.read("rows.csv"), "\n") == 3 })
	before := u.read("rows.csv")
	const second = "campaign set --iterations 1 --output ./rows.csv"
	u.run(2, second).says("another campaign is writing it")
	if u.read("rows.csv") != before {
		t.Errorf("the rows became\n%s", u.read("rows.csv"))
	}
	first.kill()
	u.run(0, second)
}

func TestNoTableIsReplacedWithoutABackup(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 30, 1)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	id := u.run(0, "campaign a.gtsp --iterations 5 --detach").line()
	u.write("rows.csv", "my own notes\n")
	var tables []string
	for _, command := range []string{
		"campaign a.gtsp --iterations 1", "campaign a.gtsp --iterations 2", "campaign a.gtsp --iterations 2 --fresh", "wait " + id, "solve a.gtsp",
	} {
		tables = append(tables, u.read("rows.csv"))
		u.run(0, command+" --output rows.csv").says(`now in rows\.csv\.bak`)
	}
	if got := u.backups("rows.csv"); !slices.Equal(got, tables) {
		t.Errorf("the backups are %q, want %q", got, tables)
	}
}

func TestATableFromASpreadsheetIsResumedAndBackedUp(t *testing.T) {
	u := newUser(t)
	u.generate("set/a.gtsp", 30, 1)
	const command = "campaign set --iterations 2 --output set/rows.csv"
	u.run(0, command)
	before := u.rows("set/rows.csv")
	saved := strings.NewReplacer(",", ";", ",0.", ";0,", "\n", ";notes\r\n").Replace(u.read("set/rows.csv"))
	u.write("set/rows.csv", saved)
	u.run(0, command+" --seeds 2").says("1 of 2 runs finished earlier")
	if got := reused(before, u.rows("set/rows.csv")); !slices.Equal(got, []bool{true, false}) || u.read("set/rows.csv.bak") != saved {
		t.Errorf("reused %v, and the backup is\n%s", got, u.read("set/rows.csv.bak"))
	}
}

func TestAnInstancesOwnFileIsNeverLost(t *testing.T) {
	u := newUser(t)
	u.write("picks.csv", picks)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	id := u.run(0, "solve picks.csv --detach").line()
	u.run(2, "wait --output picks.csv", id).says("would overwrite an input")
	u.run(2, "wait --output picks.csv", u.run(0, "campaign picks.csv --detach").line()).says("would overwrite an input")

	redirected, piped := u.prepare("myrmex", "solve - --output picks.csv"), u.prepare("myrmex", "solve - --output picks.csv")
	file, err := os.Open(u.path("picks.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	redirected.cmd.Stdin, piped.cmd.Stdin = file, strings.NewReader(picks)
	redirected.start().exits(2).says("would overwrite an input")
	piped.start().exits(2).says("would overwrite an input")
	u.write("stops.csv", "id,cluster\ndock,depot\n")
	u.run(2, "solve stops.csv --costs picks.csv --output picks.csv").says("would overwrite an input")
	if u.read("picks.csv") != picks {
		t.Errorf("the instance became\n%s", u.read("picks.csv"))
	}

	// What is no instance is backed up, and a result is not.
	const notes = "call the depot first\n"
	u.write("route.csv", notes)
	u.run(0, "wait --output route.csv", id)
	u.run(0, "wait --output route.csv", id)
	if got := u.backups("route.csv"); !slices.Equal(got, []string{notes}) {
		t.Errorf("the backups are %q", got)
	}
}

func TestRunsAreReusedHoweverTheirFilesAreNamed(t *testing.T) {
	for _, where := range []string{"output", "coordinator"} {
		t.Run(where, func(t *testing.T) {
			u := newUser(t)
			flags := " --output rows.csv"
			if where == "coordinator" {
				flags = " --nats " + u.startServices(1)
			}
			jobs := func(path string) (ids []string) {
				var got struct{ Runs []struct{ Job string } }
				u.run(0, "campaign --iterations 2 --json"+flags, path).decode(&got)
				for _, run := range got.Runs {
					ids = append(ids, run.Job)
				}
				return ids
			}
			u.generate("set/one/x.gtsp", 30, 1)
			alone := jobs("set")
			u.generate("set/two/x.gtsp", 30, 2)
			both := jobs("set")
			if len(both) != 2 || both[0] != alone[0] {
				t.Errorf("a file with the same stem turned the jobs %v into %v", alone, both)
			}
			for _, spelling := range []string{u.path("set"), "../" + filepath.Base(u.dir) + "/set/"} {
				if got := jobs(spelling); !slices.Equal(got, both) {
					t.Errorf("%s turned the jobs %v into %v", spelling, both, got)
				}
			}
			if got := u.backups("rows.csv"); got != nil {
				t.Errorf("nothing was dropped, but there are the backups %q", got)
			}
		})
	}
}

func TestACampaignsFolderMayHoldResultsAndClutter(t *testing.T) {
	u := newUser(t)
	u.write("set/picks.csv", picks)
	u.write("set/desktop.ini", "[.ShellClassInfo]\r\n")
	u.write("set/Thumbs.db", "\xd0\xcf\x11\xe0\x00\x00")
	u.write("set/job.txt", "PROBLEM_FILE = picks.csv\n")
	u.write("set/summary.txt", u.run(0, "solve set/picks.csv --output set/route.csv").stdout.String())
	u.run(0, "solve set/picks.csv --output set/route.json")
	u.write("set/campaign.json", u.run(0, "campaign set/picks.csv --json").stdout.String())
	u.run(0, "campaign set --output rows.csv")
	if got := column(u.rows("rows.csv"), "instance"); !slices.Equal(got, []string{"picks"}) {
		t.Errorf("the instances are %q", got)
	}
}
