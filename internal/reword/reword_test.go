package reword_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/reword"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func threePoints() gtsp.Problem {
	return gtsp.Problem{Points: make([]gtsp.Point, 3), Metric: gtsp.Euclidean, Clusters: [][]int{{0}, {1}, {2}}}
}

func TestAWrappedErrorCanCountFromZero(t *testing.T) {
	p := threePoints()
	p.Clusters[1], p.ClusterNames = []int{9}, []string{"", "node 7\x00"}
	_, err := gtsp.New(p)
	err = &fs.PathError{Op: "read", Path: "node 1", Err: err}
	if want := `read node 1: cluster "node 7\x00" lists node 10, but nodes run from 1 to 3`; err.Error() != want {
		t.Errorf("got %s, want %s", err, want)
	}
	err = reword.Error(reword.Error(err, reword.FromZero), reword.FromZero)
	if want := `read node 1: cluster "node 7\x00" lists node 9, but nodes run from 0 to 2`; err.Error() != want {
		t.Errorf("got %s, want %s", err, want)
	}
	fault, ok := errors.AsType[*gtsp.InputError](err)
	if !ok || !slices.Equal(fault.Nodes, []int{9}) || !slices.Equal(fault.Clusters, []int{1}) || "read node 1: "+fault.Cause != err.Error() {
		t.Errorf("got %#v", fault)
	}
	if _, ok := errors.AsType[*fs.PathError](err); !ok {
		t.Error("what wrapped the error is lost")
	}
}

func TestAStoredProofCanCountFromZero(t *testing.T) {
	p := threePoints()
	p.Precedence = []gtsp.Precedence{{Before: 1, After: 2}, {Before: 2, After: 1}}
	_, err := gtsp.New(p)
	encoded, _ := json.Marshal(err)
	var stored *gtsp.InfeasibleError
	if err := json.Unmarshal(encoded, &stored); err != nil {
		t.Fatal(err)
	}
	if got := reword.Error(stored, reword.FromZero); !strings.HasSuffix(got.Error(), "circle: cluster 1 before cluster 2 before cluster 1") {
		t.Errorf("got %v", got)
	}
	stored.Cause = "another cause"
	if got := reword.Error(fmt.Errorf("job: %w", stored), reword.FromZero); got.Error() != "job: "+stored.Error() {
		t.Errorf("a cause that was rewritten becomes %q", got)
	}
}
