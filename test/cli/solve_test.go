package cli

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// record is a table's row, by the titles of its columns.
type record map[string]string

func parseTable(t *testing.T, text string, separator rune) []record {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	lines, err := reader.ReadAll()
	if err != nil || len(lines) == 0 {
		t.Fatalf("not a table (%v):\n%s", err, text)
	}
	records := make([]record, len(lines)-1)
	for i, line := range lines[1:] {
		records[i] = record{}
		for column, title := range lines[0] {
			records[i][title] = line[column]
		}
	}
	return records
}

func readTSV(t *testing.T, path string) []record {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return parseTable(t, string(text), '\t')
}

func TestUsersFilesGiveTheExpectedOutcome(t *testing.T) {
	url := newUser(t).startServices(1)
	expectOutcomes(t, inputsDir(t), url)
	expectOutcomes(t, filepath.Join(inputsDir(t), "..", "more"), url)
	expectOutcomes(t, filepath.Join(inputsDir(t), "..", "reports"), url)
	expectOutcomes(t, filepath.Join(inputsDir(t), "..", "routes"), url)
}

// searchFlags are those in the rows that check does not take.
var searchFlags = regexp.MustCompile(`--(islands|iterations) \d+`)

// expectOutcomes solves and checks every row of a folder's expected.tsv.
func expectOutcomes(t *testing.T, inputs, url string) {
	for _, row := range readTSV(t, filepath.Join(inputs, "expected.tsv")) {
		for place, where := range map[string]string{"alone": "", "nats": " --nats " + url} {
			t.Run(row["file"]+" "+row["flags"]+" "+place, func(t *testing.T) {
				u, path := newUser(t), filepath.Join(inputs, row["file"])
				if second := regexp.MustCompile(`--(?:costs|network) (\S+)`).FindStringSubmatch(row["flags"]); second != nil {
					u.write(second[1], (&user{dir: inputs}).read(second[1]))
				}
				solve := u.start("myrmex", "solve --json --output best.tour "+row["flags"]+where, path)
				<-solve.ended
				code, right := solve.cmd.ProcessState.ExitCode(), strings.Split(row["exit"], " or ")
				if !slices.Contains(right, strconv.Itoa(code)) {
					t.Fatalf("the exit code is %d, want %s: %v", code, row["exit"], solve)
				}
				// Where a refusal is one of several outcomes, the pattern is for that.
				if row["stderr_matches"] != "" && (code != 0 || len(right) == 1) {
					solve.says("(?i)" + row["stderr_matches"])
				}
				if code != 0 {
					if solve.line() != "" || u.read("best.tour") != "" {
						t.Errorf("a failed solve gave a result: %v", solve)
					}
					return
				}
				want, _ := strconv.ParseFloat(row["cost"], 64)
				checked, _ := strconv.ParseFloat(u.run(0, "check "+searchFlags.ReplaceAllString(row["flags"], ""), path, "best.tour").line(), 64)
				if got := solve.result().Cost; math.Abs(got-want) > 0.001 || checked != got {
					t.Errorf("solve gives %v and check %v, want %v", got, checked, want)
				}
			})
		}
	}
}

func TestTheTourDoesNotDependOnWhereItIsSolved(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 120, 1)
	file, err := format.ReadFile(u.path("points.gtsp"), format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	found, err := island.Solve(t.Context(), file.Instance, island.Settings{Seed: 7, Islands: 4, Stop: island.Stop{Iterations: 50}})
	if err != nil {
		t.Fatal(err)
	}
	want, err := file.Result(found.Tour)
	if err != nil {
		t.Fatal(err)
	}
	for _, where := range []string{"--threads 1", "--threads 2", "--nats " + u.startServices(2)} {
		got := u.solve("points.gtsp --islands 4 --iterations 50 --seed 7 " + where)
		// The count of ants tells two searches apart even if both find the optimum.
		if !slices.Equal(got.Tour, want.Tour) || got.Cost != want.Cost || got.Ants != found.Ants || got.Iterations != 50 {
			t.Errorf("%s gives\n%+v\nbut the library gives\n%+v", where, got, found)
		}
	}
}

func TestAnUnfinishedSearchDoesNotDependOnWhereItRuns(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 1000, 1)
	const search = "points.gtsp --islands 3 --iterations 3 --migrate-every 1 --ants 100 "
	want := u.solve(search + "--threads 1")
	for _, where := range []string{"--threads 2", "--nats " + u.startServices(2)} {
		if got := u.solve(search + where); !slices.Equal(got.Tour, want.Tour) {
			t.Errorf("%s gives cost %v, but one thread gives %v", where, got.Cost, want.Cost)
		}
	}
	if other := u.solve(search + "--seed 2"); slices.Equal(other.Tour, want.Tour) {
		t.Error("another seed gives the same tour, so this search proves nothing")
	}
}

// roundedLength measures a closed tour by TSPLIB's rule, without the solver's code.
func roundedLength(points []gtsp.Point, tour []int) (length float64) {
	for i, node := range tour {
		from, to := points[node-1], points[tour[(i+1)%len(tour)]-1]
		length += math.Round(math.Hypot(from.X-to.X, from.Y-to.Y))
	}
	return length
}

func TestABenchmarkInstanceIsSolvedAloneAndOverNATS(t *testing.T) {
	u := newUser(t)
	path := testenv.Data(t, "gtsplib", "217vm1084.gtsp")
	file, err := format.ReadFile(path, format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	const optimum = 130704
	for _, where := range []string{"--threads 2", "--nats " + u.startServices(2)} {
		got := u.solve("--output best.tour --stall 30 "+where, path)
		length := roundedLength(file.Instance.Points(), got.Tour)
		if got.Cost != length || length < optimum || length > 1.02*optimum {
			t.Errorf("%s gives cost %v for a tour of length %v; the optimum is %d", where, got.Cost, length, optimum)
		}
		u.run(0, "check", path, "best.tour")
	}
}

func TestCheckGivesTheCostOfEveryPublishedTour(t *testing.T) {
	u := newUser(t)
	folder := testenv.Data(t)
	instances := map[string]record{}
	for _, row := range readTSV(t, filepath.Join(folder, "best-known.tsv")) {
		instances[row["name"]] = row
	}
	tours, _ := filepath.Glob(filepath.Join(folder, "tours", "*.tour"))
	if len(tours) == 0 {
		t.Fatal("the benchmark data has no tours")
	}
	nameAndCost := regexp.MustCompile(`^(.+)\.(\d+|opt)\.tour$`)
	for _, tour := range tours {
		parts := nameAndCost.FindStringSubmatch(filepath.Base(tour))
		if parts == nil || instances[parts[1]] == nil {
			t.Fatalf("%s names no instance and cost", tour)
		}
		instance, want := instances[parts[1]], parts[2]
		if want == "opt" {
			want = instance["best_known"]
		}
		if got := u.run(0, "check", filepath.Join(folder, instance["file"]), tour).line(); got != want {
			t.Errorf("%s costs %s, want %s", tour, got, want)
		}
	}
}

func TestAPortfolioReturnsTheBestOfItsSeedsOrBetter(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 400, 1)
	const search = "points.gtsp --iterations 2 "
	portfolio := u.solve(search + "--seed 5 --seeds 3 --output best.tour")
	if len(portfolio.Runs) != 3 {
		t.Fatalf("got the runs %+v, want 3", portfolio.Runs)
	}
	for i, run := range portfolio.Runs {
		alone := u.solve(search + fmt.Sprint("--islands 1 --seed ", 5+i))
		if run.Seed != alone.Seed || run.Cost != alone.Cost || portfolio.Cost > run.Cost {
			t.Errorf("the portfolio costs %v and has the run %+v; alone, seed %d gives %v", portfolio.Cost, run, alone.Seed, alone.Cost)
		}
	}
	if got := u.run(0, "check points.gtsp best.tour").line(); got != strconv.Itoa(int(portfolio.Cost)) {
		t.Errorf("the tour costs %s, want %v", got, portfolio.Cost)
	}
	url := u.startServices(2)
	id := u.run(0, "solve "+search+"--seed 5 --seeds 3 --detach --nats "+url).line()
	if waited := u.run(0, "wait --json --nats "+url, id).result(); !slices.Equal(waited.Tour, portfolio.Tour) || waited.Job != id {
		t.Errorf("over NATS, job %s costs %v; want job %s and %v", waited.Job, waited.Cost, id, portfolio.Cost)
	}
}

func TestAWarmStartIsNeverMadeWorse(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 300, 1)
	good := u.solve("points.gtsp --iterations 20 --islands 1 --output good.json")
	const feeble = "points.gtsp --iterations 1 --ants 1 --islands 1 --seed 2"
	cold, warm := u.solve(feeble), u.solve(feeble+" --initial-tour good.json")
	if warm.Cost > good.Cost || cold.Cost <= good.Cost {
		t.Errorf("from a tour of %v, the warm start gives %v and the cold one %v", good.Cost, warm.Cost, cold.Cost)
	}
}
