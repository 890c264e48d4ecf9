package format_test

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// cheapest tries every tour that begins with partial. It is +Inf if none is allowed.
func cheapest(in *gtsp.Instance, partial gtsp.Tour) float64 {
	best := math.Inf(1)
	if len(partial) == in.Clusters() {
		if cost, err := in.Cost(partial); err == nil {
			return cost
		}
		return best
	}
	for node := range in.Nodes() {
		if !slices.ContainsFunc(partial, func(other int) bool { return in.ClusterOf(other) == in.ClusterOf(node) }) {
			best = min(best, cheapest(in, append(partial, node)))
		}
	}
	return best
}

func parseFlags(text string) (o format.Options, r gtsp.Route) {
	node := func(to **int) func(string) error {
		return func(v string) error { *to = new(must(strconv.Atoi(v)) - 1); return nil }
	}
	flags := flag.NewFlagSet("", flag.PanicOnError)
	flags.BoolVar(&o.Exact, "exact-distances", false, "")
	flags.Func("forbid-from", "", func(v string) error { o.ForbidFrom = new(must(strconv.ParseFloat(v, 64))); return nil })
	flags.BoolVar(&r.Open, "open", false, "")
	flags.Func("start", "", node(&r.Start))
	flags.Func("end", "", node(&r.End))
	must(0, flags.Parse(strings.Fields(text)))
	return o, r
}

func TestUsersFiles(t *testing.T) {
	for _, row := range rowsOf("testdata/inputs/expected.tsv") {
		t.Run(row["file"]+row["flags"], func(t *testing.T) {
			options, route := parseFlags(row["flags"])
			f, err := format.ReadFile(filepath.Join("testdata", "inputs", row["file"]), options)
			if row["exit"] == "2" {
				wantError(t, err, row["file"]+`: line \d+: .*`+row["stderr_matches"])
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			want, warning := math.Inf(1), ""
			if row["exit"] == "0" {
				want, warning = must(strconv.ParseFloat(row["cost"], 64)), row["stderr_matches"]
			}
			if got := cheapest(must(f.Instance.WithRoute(route)), nil); got != want && !(math.Abs(got-want) < 0.001) {
				t.Errorf("the optimum is %v, want %v", got, want)
			}
			if !regexp.MustCompile(warning).MatchString(strings.Join(f.Warnings, "\n")) {
				t.Errorf("the warnings are %q, want %q", f.Warnings, warning)
			}
		})
	}
}

func TestExamplesReadWithoutWarnings(t *testing.T) {
	for name, clusters := range map[string]int{"drilling.gtsp": 200, "warehouse.csv": 13, "survey.csv": 17, "plotter.json": 7, "cutting.csv": 18} {
		f := must(format.ReadFile(filepath.Join("..", "..", "examples", name), format.Options{}))
		if f.Instance.Clusters() != clusters || len(f.Warnings) > 0 || f.Name != format.Stem(name) {
			t.Errorf("%s: name %q, %d clusters, warnings %q", name, f.Name, f.Instance.Clusters(), f.Warnings)
		}
	}
}

func ExampleRead() {
	const points = "sku,id,x,y\ndepot,dock,0,0\nbolts,A1,3,0\nbolts,B7,9,9\nglue,A4,3,4\n"
	f, err := format.Read(strings.NewReader(points), "picks.csv", format.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := f.Result(gtsp.Tour{0, 1, 3})
	fmt.Println(result.Instance, result.Cost, result.Tour, result.Labels, err)
	// Output: picks 12 [1 2 4] [dock A1 A4] <nil>
}
