package coordinator

import (
	"encoding/hex"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Users have stores like the one in testdata, so it is never written anew.
func TestAStoreOfVersion1Opens(t *testing.T) {
	r := newRig(t)
	for line := range strings.Lines(string(testrig.Must(os.ReadFile("testdata/store-v1.txt"))(t))) {
		fields := strings.Fields(line)
		testrig.Inject(t, r.url, fields[0], testrig.Must(hex.DecodeString(fields[1]))(t))
	}
	campaigns, _, err := r.Campaigns(r.ctx, transport.Page{})
	if err != nil || len(campaigns) != 1 || campaigns[0].Name != "old campaign" || campaigns[0].Failed != 1 {
		t.Fatalf("the campaigns are %+v: %v", campaigns, err)
	}
	_, runs, err := r.WaitCampaign(r.ctx, campaigns[0].ID, nil)
	testrig.Check(t, err)
	solved, result := runs[0], r.result(runs[0].ID)
	in := testrig.Must(r.Instance(r.ctx, solved.Input.Instance))(t)
	labels := testrig.Must(r.Attachment(r.ctx, solved.Input.Attachment))(t)
	if testrig.Must(in.Cost(result.Tour))(t) != result.Cost || *solved.Progress.Cost != result.Cost || *solved.BestKnown != 12.5 ||
		len(result.History) == 0 || len(result.Islands) != 1 || string(labels) != "labels" {
		t.Errorf("the solved run is %+v, with %+v and %q", solved, result, labels)
	}
	if infeasible, ok := errors.AsType[*gtsp.InfeasibleError](r.failure(runs[1].ID)); !ok || infeasible.Cause != "no arc" {
		t.Errorf("the failed run is %+v", runs[1])
	}

	r.system(1)
	jobs, _, err := r.Jobs(r.ctx, transport.Page{})
	testrig.Check(t, err)
	if queued := r.result(jobs[0].ID); queued.Iterations != 3 || jobs[0].Settings.Seed != 7 || jobs[0].Settings.Stop.TimeLimit != time.Hour {
		t.Errorf("the queued job is %+v, and gave %+v", jobs[0], queued)
	}
}

func decodesTo[T any](t *testing.T, want T, encoded string) {
	t.Helper()
	if got, err := wire.Unmarshal[T](testrig.Must(hex.DecodeString(encoded))(t)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v: %v", got, want, err)
	}
}

func TestEpochsOfVersion1Decode(t *testing.T) {
	decodesTo(t, checkpoint{Attempt: 1, Elapsed: time.Second, Run: []byte("run")},
		"a367617474656d70740167656c61707365641a3b9aca006372756e4372756e")
}
