package cli

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
)

// keepsItsTour checks a row against the tour file that it names from folder.
func (u *user) keepsItsTour(folder string, row record) {
	u.t.Helper()
	if row["tour"] == "" {
		u.t.Fatalf("the row %v has no tour", row)
	}
	if got := u.run(0, "check", row["file"], filepath.Join(folder, row["tour"])).line(); got != row["cost"] {
		u.t.Errorf("the tour of %v costs %s", row, got)
	}
}

func TestALocalCampaignKeepsItsTours(t *testing.T) {
	for name, flags := range map[string]string{"alone": "", "with a dashboard": " --http 127.0.0.1:0"} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.generate("set/one/x.gtsp", 60, 1)
			u.generate("set/two/x.gtsp", 60, 2)
			u.write("set/out/README", "")
			command := "campaign set --output set/out/rows.csv --iterations 1" + flags
			for _, more := range []string{"", " --seeds 2", " --seeds 2 --ants 1"} {
				u.run(0, command+more)
			}
			rows := slices.Concat(u.rows("set/out/rows.csv"), u.rows("set/out/rows.csv.bak"))
			for _, row := range rows {
				u.keepsItsTour("set/out", row)
			}
			if files, _ := filepath.Glob(u.path("set/out/rows.tours/*")); len(rows) != 8 || len(files) != 8 {
				t.Errorf("%d rows have the tours %v", len(rows), files)
			}
		})
	}
}

func TestRowsKeepTheirToursAfterASpreadsheetSavedThemInAnotherEncoding(t *testing.T) {
	u := newUser(t)
	u.generate("Müller.gtsp", 30, 1)
	const command = "campaign Müller.gtsp --iterations 1 --output rows.csv"
	u.run(0, command)
	before := u.read("rows.csv")
	u.write("rows.csv", strings.ReplaceAll(before, "ü", "\xfc"))
	if resumed := u.run(0, command); u.read("rows.csv") != before || strings.Contains(resumed.stderr.String(), "done again") {
		t.Errorf("%v\nthe table became\n%s", resumed, u.read("rows.csv"))
	}
}

func TestWithoutAnOutputACampaignKeepsTheToursThatCannotBeRepeated(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 30, 1)
	var got struct{ Runs []campaign.Row }
	u.run(0, "campaign a.gtsp --json --iterations 1").decode(&got)
	if got.Runs[0].Tour != "" {
		t.Errorf("got %+v", got)
	}
	limited := u.run(0, "campaign a.gtsp --json --iterations 1 --time-limit 1h")
	limited.says("Kept 1 tour in ")
	limited.decode(&got)
	u.keepsItsTour("", record{"file": "a.gtsp", "tour": got.Runs[0].Tour, "cost": terminal.Number(*got.Runs[0].Cost)})
}

func TestResultsAndRowsSayHowTheyWereMade(t *testing.T) {
	u := newUser(t)
	u.write("picks.csv", strings.Replace(picks, "cluster", "my set", 1))
	release := strings.TrimPrefix(u.run(0, "--version").line(), "myrmex version ")
	remote := "--nats " + u.startServices(1)
	const flags = " picks.csv --time-limit 90 --beta 2.5 --open --start dock --seed 7 --topology auto "
	for _, where := range []string{"", remote} {
		if got := u.solve("picks.csv " + where); got.Settings == nil || len(got.Settings) > 0 || got.Release != release {
			t.Errorf("by default, got %+v", got)
		}
		want := map[string]any{"time_limit": 90.0, "beta": 2.5, "open": true, "start": "dock", "seed": 7.0, "column": []any{"cluster=my set"}}
		if got := u.solve(flags+where, "--column", "cluster=my set").Settings; !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		want["seeds"] = 3.0
		if got := u.solve(flags+where, "--column", "cluster=my set", "--seeds=3").Settings; !reflect.DeepEqual(got, want) {
			t.Errorf("a portfolio gives %v, want %v", got, want)
		}
		u.run(0, "campaign --fresh --output rows.csv"+flags+where, "--column", "cluster=my set")
		const asFlags = `'--beta 2.5 --column 'cluster=my set' --open --start dock --time-limit 1m30s`
		if row := u.rows("rows.csv")[0]; row["settings"] != asFlags || row["release"] != release {
			t.Errorf("got the row %v", row)
		}
	}
}

func TestATableThatMixesReleasesSaysSo(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 30, 1)
	const command = "campaign a.gtsp --iterations 1 --output rows.csv"
	u.run(0, command)
	u.write("rows.csv", strings.Replace(u.read("rows.csv"), ","+u.rows("rows.csv")[0]["release"]+",", ",v0.0.1,", 1))
	if same := u.run(0, command); strings.Contains(same.stderr.String(), "warning") {
		t.Error(same)
	}
	u.run(0, command+" --seeds 3").says("mixes releases: .*1 run by v0.0.1")
}

func TestNoOutputReplacesAnotherInstance(t *testing.T) {
	u := newUser(t)
	u.write("a.csv", picks)
	u.generate("tsplib.tour", 5, 1)
	u.write("job.par", "PROBLEM_FILE = a.csv\nTOUR_FILE = tsplib.tour\n")
	files := map[string]string{
		"tsplib.tour": u.read("tsplib.tour"),
		"b.csv":       picks,
		"b.svg":       picks,
		"titles.csv":  "Ort;Ost;Nord\nA;0;0\n",
		"matrix.csv":  "0,1\n1,0\n",
		"pairs.csv":   "from,to,cost\na,b,1\n",
		"b.json":      `{"points": [[0, 0], [1, 1]]}`,
		"b.geojson":   `{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}}]}`,
	}
	commands := []string{"solve job.par", "solve a.csv --plot b.svg", "campaign a.csv --output b.csv", "campaign a.csv --output titles.csv"}
	for name, content := range files {
		u.write(name, content)
		if name != "b.svg" {
			commands = append(commands, "solve a.csv --output "+name)
		}
	}
	for _, command := range commands {
		u.run(2, command).says("it holds an instance")
	}
	for name, content := range files {
		if u.read(name) != content {
			t.Errorf("%s became\n%s", name, u.read(name))
		}
	}
}

func TestAnOutputReplacesItsOwnKindAndBacksUpTheRest(t *testing.T) {
	u := newUser(t)
	u.write("a.csv", picks)
	const mine = "<svg><!-- my drawing --></svg>\n"
	for name, flag := range map[string]string{"b.svg": "--plot", "b.tour": "-o", "b.csv": "-o", "b.json": "-o", "b.geojson": "-o"} {
		u.write(name, mine)
		u.run(0, "solve a.csv", flag, name).says("its content is now in")
		u.run(0, "solve a.csv", flag, name)
		if got := u.backups(name); !slices.Equal(got, []string{mine}) {
			t.Errorf("%s has the backups %q", name, got)
		}
	}
}

func TestATourFileKeepsACheaperTour(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 200, 1)
	u.write("job.par", "PROBLEM_FILE = a.gtsp\nTOUR_FILE = best.txt\n")
	u.run(0, "solve job.par --time-limit 1ns")
	good := u.solve("job.par --iterations 5")
	u.run(0, "solve job.par --time-limit 1ns").says("best.txt is left as it is")
	if got := u.run(0, "check a.gtsp best.txt").line(); got != terminal.Number(good.Cost) {
		t.Errorf("the file's tour costs %s, want %v", got, good.Cost)
	}
	u.generate("a.gtsp", 300, 1) // for which that tour is cheaper, but not valid
	u.run(0, "solve job.par --time-limit 1ns")
	u.run(0, "check a.gtsp best.txt")
}

func TestAResultKeepsTheUsersColumnsAndWays(t *testing.T) {
	u := newUser(t)
	u.write("stops.csv", "id,Order,note,leg (m),reversed\ndock,9,=1+1,a,maybe\nbin,8,\"two\nlines\",b,\n")
	u.write("links.csv", "from,to,cost,oneway\ndock,left,1,yes\nleft,bin,1,yes\nbin,right,2,yes\nright,dock,2,yes\n")
	const problem = " stops.csv --network links.csv --start dock "
	u.run(0, "solve --output local.csv"+problem)
	remote := u.with("MYRMEX_NATS=" + u.startServices(1))
	waited := remote.run(0, "wait --json --output remote.csv", remote.run(0, "solve --detach"+problem).line()).result()

	want := record{"order": "1", "node": "1", "id": "dock", "leg": "2", "input_Order": "9", "note": "'=1+1", "input_leg (m)": "a", "input_reversed": "maybe"}
	if rows := u.rows("local.csv"); !maps.Equal(rows[0], want) || rows[1]["note"] != "two\nlines" || u.read("remote.csv") != u.read("local.csv") {
		t.Errorf("got\n%s\nand over NATS\n%s", u.read("local.csv"), u.read("remote.csv"))
	}
	if got := u.run(0, "check"+problem+"local.csv").line(); got != "6" {
		t.Errorf("the table reads back with the cost %s", got)
	}
	ways := [][]string{{"dock", "left", "bin"}, {"bin", "right", "dock"}}
	if local := u.solve(problem); !reflect.DeepEqual(local.Ways, ways) || !reflect.DeepEqual(waited.Ways, ways) {
		t.Errorf("got the ways %v, and over NATS %v", local.Ways, waited.Ways)
	}
	u.run(2, "solve --output route.geojson"+problem).says("needs coordinates")
}

func TestAProgramGetsItsMessagesAsJSON(t *testing.T) {
	u := newUser(t).with("MYRMEX_MESSAGES=json")
	u.write("a.json", `{"points": [[0, 0], [1, 1], [2, 2]], "clusters": [[1], [3]]}`)
	var got terminal.Message
	if err := json.Unmarshal([]byte(u.run(2, "solve a.json").stderr.String()), &got); err != nil {
		t.Fatal(err)
	}
	if got.Kind != "error" || got.File != "a.json" || !slices.Equal(got.Nodes, []int{1}) || !strings.HasPrefix(got.Text, "node 1 ") {
		t.Errorf("got %+v", got)
	}
}
