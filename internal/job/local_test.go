package job

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func spec(in *gtsp.Instance, islands int, stop island.Stop) Spec {
	return Spec{Run: transport.Run{Settings: island.Settings{Islands: islands, MigrateEvery: 1, Stop: stop}}, Instance: in}
}

// runAll returns how the specs ended, and the most that ran at once.
func runAll(ctx context.Context, t *testing.T, local *Local, specs []Spec, heard func(transport.Job)) (jobs []transport.Job, results []island.Result, most int) {
	jobs, results = make([]transport.Job, len(specs)), make([]island.Result, len(specs))
	running := map[int]bool{}
	id := testrig.Must(local.Submit(ctx, Batch{Kind: Campaign, Specs: specs}))(t)
	testrig.Check(t, local.Wait(ctx, id, func(news Job) {
		job := news.Job
		jobs[job.Index] = job
		results[job.Index], _ = news.Result() // the job has the failure too
		running[job.Index] = true
		if job.State != transport.Running {
			delete(running, job.Index)
		}
		most = max(most, len(running))
		if heard != nil {
			heard(job)
		}
	}))
	return jobs, results, most
}

func TestLocalSolvesLikeTheLibraryWithinItsSlots(t *testing.T) {
	small, large, stop := testrig.Instance(t, 40), testrig.Instance(t, 60), island.Stop{Iterations: 3}
	specs := []Spec{spec(small, 1, stop), spec(small, 1, stop), spec(small, 1, stop), spec(large, 5, stop), spec(large, 0, stop)}
	jobs, results, most := runAll(t.Context(), t, &Local{Slots: 2}, specs, nil)
	if most > 2 || jobs[4].Settings.Islands != 2 {
		t.Errorf("on two slots, %d ran at once and the default is %d islands", most, jobs[4].Settings.Islands)
	}
	for i, job := range jobs {
		testrig.SameResult(t, results[i], testrig.Must(island.Solve(t.Context(), specs[i].Instance, job.Settings))(t))
		if job.State != transport.Done || *job.Progress.Cost != results[i].Cost || job.Progress.StopReason != island.StopIterations {
			t.Errorf("got the job %+v", job)
		}
	}
}

func TestLocalKeepsWithinMemoryAndFailsOnlyWhatCannotRun(t *testing.T) {
	small, stop := testrig.Instance(t, 40), island.Stop{Iterations: 2}
	specs := []Spec{
		spec(small, 1, stop), spec(small, 3, stop), spec(testrig.Instance(t, 400), 1, stop), spec(small, -1, stop),
		{Run: transport.Run{Failure: blame.Input(errors.New("unreadable"))}},
	}
	model, epoch := run.Footprint(small, specs[1].Settings)
	jobs, _, most := runAll(t.Context(), t, &Local{Slots: 4, Memory: model + epoch}, specs, nil)
	if most != 1 || jobs[0].State != transport.Done || jobs[1].State != transport.Done {
		t.Errorf("%d ran at once in the memory of one, and ended as %s and %s", most, jobs[0].State, jobs[1].State)
	}
	for i, want := range map[int]string{2: "not enough memory", 3: "islands must be", 4: "unreadable"} {
		if job := jobs[i]; job.State != transport.Failed || !strings.Contains(job.Failure.Message, want) {
			t.Errorf("got %s (%v), want the failure %q", job.State, job.Failure, want)
		}
	}
}

func TestACancelledRunKeepsItsTourAndStartsNothingMore(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := spec(testrig.Instance(t, 60), 1, island.Stop{Iterations: 1 << 30})
	jobs, results, _ := runAll(ctx, t, &Local{Slots: 1}, []Spec{endless, endless}, func(job transport.Job) {
		if job.Progress.Epoch > 0 {
			cancel()
		}
	})
	if jobs[0].State != transport.Cancelled || results[0].Tour == nil || results[0].Ants == 0 {
		t.Errorf("the running job is %s with %+v", jobs[0].State, results[0])
	}
	if jobs[1].State != transport.Cancelled || !jobs[1].Started.IsZero() {
		t.Errorf("the queued job is %+v", jobs[1])
	}
}
