package tourfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestAnyPartOfATourIsCompleted(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		for range 40 {
			in := model.Instance(t, random, 3+random.IntN(3), random.IntN(2) == 0)
			_, best := testcase.BestOfAll(in)
			part := slices.DeleteFunc(slices.Clone(best), func(int) bool { return random.IntN(3) == 0 })
			if len(part) == 0 {
				continue
			}
			if _, err := in.Score(complete(in, part)); err != nil {
				t.Errorf("%v of %v became %v: %v\n%s", part, best, complete(in, part), err, testcase.Describe(in))
			}
		}
	})
}

func TestOneMissingClusterGoesToItsBestPlace(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		in := kind.Instance(t, random, 6, 2)
		want := testcase.BruteForce(in)
		_, best := testcase.BestOfAll(in)
		for stop := range best {
			got := complete(in, slices.Delete(slices.Clone(best), stop, stop+1))
			if score, err := in.Score(got); err != nil || score != want {
				t.Errorf("without stop %d of %v: %v scores %v, not %v: %v", stop, best, got, score, want, err)
			}
		}
	})
}

func TestWhichToursAreRepaired(t *testing.T) {
	// Five clusters on a line, of which the last has a second, distant node.
	in := Named{NodeLabels: []string{"a", "b", "c", "d", "e", "far"}, Instance: testrig.Must(gtsp.New(gtsp.Problem{
		Clusters: [][]int{{0}, {1}, {2}, {3}, {4, 5}}, Points: []gtsp.Point{{}, {X: 1}, {X: 2}, {X: 3}, {X: 4}, {X: 9}}, Metric: gtsp.Euclidean,
	}))(t)}
	ours := new(false)
	for name, c := range map[string]struct {
		tour Tour
		want string
	}{
		"whole":              {Tour{IDs: []string{"a", "b", "c", "d", "far"}}, "18 "},
		"one gained":         {Tour{IDs: []string{"a", "b", "c", "d"}, Nodes: []int{3, 2, 1, 0}}, "8 kept 4 stops, dropped 0 and added 1"},
		"one lost":           {Tour{IDs: []string{"a", "gone", "b", "c", "d", "e"}}, "8 kept 5 stops, dropped 1 and added 0"},
		"two now in one":     {Tour{IDs: []string{"a", "b", "c", "d", "e", "far"}}, "8 kept 5 stops, dropped 1 and added 0"},
		"our numbers":        {Tour{Nodes: []int{0, 1, 3, 4, 6}, Open: ours, Counted: true}, "8 kept 4 stops, dropped 1 and added 1"},
		"shifted numbers":    {Tour{Nodes: []int{0, 1, 2, 4, 5}, Open: ours, Counted: true}, ""},
		"somebody's numbers": {Tour{Nodes: []int{0, 1, 3, 4}}, ""},
		"too few":            {Tour{IDs: []string{"a", "b"}}, ""},
		"another instance's": {Tour{IDs: []string{"a", "b", "c", "w", "x", "y", "z"}}, ""},
	} {
		got := ""
		if laid, note, err := in.Fit(&c.tour); err == nil {
			got = fmt.Sprint(testrig.Must(in.Cost(laid.Tour))(t), " ", note)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
