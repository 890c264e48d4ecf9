package gtsp_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestAWrappedErrorCanCountFromZero(t *testing.T) {
	p := pointsProblem(gtsp.Euclidean, make([]gtsp.Point, 3)...)
	p.Clusters[1], p.ClusterNames = []int{9}, []string{"", "node 7\x00"}
	_, err := gtsp.New(p)
	err = &fs.PathError{Op: "read", Path: "node 1", Err: err}
	if want := `read node 1: cluster "node 7\x00" lists node 10, but nodes run from 1 to 3`; err.Error() != want {
		t.Errorf("got %s, want %s", err, want)
	}
	err = gtsp.Reword(gtsp.Reword(err, gtsp.Mention.FromZero), gtsp.Mention.FromZero)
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
	p := sheet(gtsp.Precedence{Before: 1, After: 2}, gtsp.Precedence{Before: 2, After: 1})
	p.ClusterNames = nil
	_, err := gtsp.New(p)
	var stored *gtsp.InfeasibleError
	if err := json.Unmarshal(must(json.Marshal(err)), &stored); err != nil {
		t.Fatal(err)
	}
	wantError(t, gtsp.Reword(stored, gtsp.Mention.FromZero), "circle: cluster 1 before cluster 2 before cluster 1")
	stored.Cause = "another cause"
	if got := gtsp.Reword(fmt.Errorf("job: %w", stored), gtsp.Mention.FromZero); got.Error() != "job: "+stored.Error() {
		t.Errorf("a cause that was rewritten becomes %q", got)
	}
}
