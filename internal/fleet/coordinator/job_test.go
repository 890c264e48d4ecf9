package coordinator

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestJobsGiveTheLibrarysTour(t *testing.T) {
	r := newRig(t)
	r.system(3)
	in := testrig.Instance(t, 60)
	warm := make(gtsp.Tour, in.Clusters())
	for c := range warm {
		warm[c] = in.Cluster(c)[0]
	}
	for _, s := range []island.Settings{
		{Topology: island.Ring}, {Topology: island.Full}, {Topology: island.Regions}, {Topology: island.None},
		{InitialTour: warm}, {Colony: colony.Params{Algorithm: "hacs", Q0: new(0.0)}},
	} {
		s.Seed, s.Islands, s.MigrateEvery, s.Stop.Iterations = math.MaxUint64, 3, 1, 3
		r.sameAsLibrary(r.submit(in, s), in, s)
	}
}

func TestTasksAndReportsLargerThanAMessage(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under the race detector")
	}
	r := newRig(t)
	r.system(2)
	in := testrig.Instance(t, 120_000) // a fresh connection sends no such tour in one message
	s := island.Settings{Islands: 2, Colony: colony.Params{Ants: 100}, Stop: island.Stop{Iterations: 1}}
	r.sameAsLibrary(r.submit(in, s), in, s)
}

func TestAJobWaitsForWorkersAndTakesAnIslandForEachSlot(t *testing.T) {
	r := newRig(t)
	c, _ := r.coordinator()
	id := r.submit(testrig.Instance(t, 30), island.Settings{Stop: island.Stop{Iterations: 2}})
	testrig.Eventually(t, "the job to be counted as queued", func() bool { return c.Stats().Jobs[transport.Queued] == 1 })
	if status := testrig.Must(r.Status(r.ctx))(t); !status.Coordinator || len(status.Workers) != 0 {
		t.Errorf("status is %+v, want a coordinator and no worker", status)
	}
	r.worker(3, plenty)
	result := r.result(id)
	job := testrig.Must(r.Job(r.ctx, id))(t)
	if job.State != transport.Done || job.Settings.Islands != 3 || len(result.Islands) != 3 || len(result.Islands[2]) == 0 {
		t.Errorf("the job is %s with %d islands and the curves %v", job.State, job.Settings.Islands, result.Islands)
	}
	if *job.Progress.Cost != result.Cost || job.Progress.StopReason != island.StopIterations {
		t.Errorf("final progress %+v does not tell of cost %v", job.Progress, result.Cost)
	}
}

func TestFailuresKeepTheirKind(t *testing.T) {
	r := newRig(t)
	r.system(1)
	bad := r.failure(r.submit(testrig.Instance(t, 30), island.Settings{Topology: "star"}))
	if bad.Kind != transport.BadInput || !strings.Contains(bad.Message, "star") {
		t.Errorf("an unknown topology gave %+v", bad)
	}
	apart := testrig.Must(gtsp.New(gtsp.Problem{
		Clusters: testrig.Clusters(3, 3), Points: []gtsp.Point{{}, {X: 1}, {X: 100}}, Metric: gtsp.Euclidean, ForbidFrom: new(50.0),
	}))(t)
	failure := r.failure(r.submit(apart, island.Settings{}))
	if infeasible, ok := errors.AsType[*gtsp.InfeasibleError](failure); !ok || !infeasible.Proved || failure.Kind != transport.Infeasible {
		t.Errorf("an unreachable cluster gave %+v", failure)
	}
}

func TestACancelledJobKeepsItsBestTour(t *testing.T) {
	r := newRig(t)
	r.system(2)
	in := testrig.Instance(t, 60)
	id := r.submit(in, endless)
	seen := r.until(id, pastEpoch(0))
	if preview := testrig.Must(r.Result(r.ctx, id))(t); preview.StopReason != "" || testrig.Must(in.Cost(preview.Tour))(t) != preview.Cost {
		t.Errorf("the best tour so far is %+v", preview)
	}
	if err := r.Delete(r.ctx, id); !errors.Is(err, transport.ErrUnfinished) {
		t.Errorf("deleting a running job: %v", err)
	}
	testrig.Check(t, r.Cancel(r.ctx, id))
	result := r.result(id)
	if cost := testrig.Must(in.Cost(result.Tour))(t); result.StopReason != island.StopCancelled || cost > *seen.Progress.Cost {
		t.Errorf("ended by %s at cost %v, after it had reached %v", result.StopReason, cost, *seen.Progress.Cost)
	}
	if job := testrig.Must(r.Job(r.ctx, id))(t); job.State != transport.Cancelled || job.Cancelling {
		t.Errorf("the job is %+v", job)
	}
}

func TestAJobCancelledInTheQueueGetsATour(t *testing.T) {
	r := newRig(t)
	in := testrig.Instance(t, 60)
	id := r.submit(in, endless)
	testrig.Check(t, r.Cancel(r.ctx, id))
	r.coordinator()
	testrig.Must(in.Cost(r.result(id).Tour))(t)
}

func TestADeadlineCutsAnEpochShort(t *testing.T) {
	r := newRig(t)
	r.system(1)
	s := island.Settings{Islands: 3, MigrateEvery: 1 << 30, Stop: island.Stop{TimeLimit: 300 * time.Millisecond}}
	if result := r.result(r.submit(testrig.Instance(t, 60), s)); result.StopReason != island.StopTimeLimit {
		t.Errorf("ended by %s", result.StopReason)
	}
	testrig.Eventually(t, "the slot to be free", r.busySlots(0))
}

func TestAJobWithoutWorkersEndsAtItsDeadline(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	_, leave := r.impostor()
	in := testrig.Instance(t, 60)
	id := r.submit(in, island.Settings{Stop: island.Stop{TimeLimit: 300 * time.Millisecond}})
	r.until(id, func(job transport.Job) bool { return job.State != transport.Queued })
	leave()
	result := r.result(id)
	if _, err := in.Cost(result.Tour); err != nil || result.StopReason != island.StopTimeLimit {
		t.Errorf("ended by %s: %v", result.StopReason, err)
	}
}
