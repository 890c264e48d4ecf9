package format_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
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

func TestExamplesReadWithoutWarnings(t *testing.T) {
	for name, clusters := range map[string]int{"drilling.gtsp": 200, "warehouse.csv": 13, "survey.csv": 17, "plotter.json": 7, "cutting.csv": 18} {
		f := must(format.ReadFile(filepath.Join("..", "..", "examples", name), format.Options{}))
		if f.Instance.Clusters() != clusters || len(f.Warnings) > 0 || f.Name != text.Stem(name) {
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
