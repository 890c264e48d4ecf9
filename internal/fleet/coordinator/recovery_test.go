package coordinator

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

var threeEpochs = island.Settings{Seed: 7, Islands: 1, MigrateEvery: 1, Stop: island.Stop{Iterations: 3}}

// firstEpoch returns what a worker would compute for a task of epoch 0.
func firstEpoch(r *rig, in *gtsp.Instance, delivery *wire.Delivery) (run.State, run.Report) {
	task := testrig.Must(delivery.Task())(r.t)
	plan := run.Plan{Sources: make([][]int, task.Settings.Islands), Work: task.Work}
	state, report, err := run.NewModel(in).RunEpoch(r.ctx, task.Settings, plan, delivery.ID.Island, nil, nil)
	testrig.Check(r.t, err)
	return state, report
}

func TestAReportOfAnotherInstancesTourIsRunAgain(t *testing.T) {
	r := newRig(t)
	c, _ := r.coordinator()
	next, leave := r.impostor()
	in := testrig.Instance(t, 60)
	id := r.submit(in, threeEpochs)
	delivery := next()
	_, report := firstEpoch(r, testrig.Instance(t, 59), delivery)
	testrig.Check(t, delivery.Finish(r.ctx, wire.Outcome{Verdict: wire.Complete, Report: report}))
	leave()
	r.worker(1, plenty)
	r.sameAsLibrary(id, in, threeEpochs)
	if c.Stats().Retries == 0 {
		t.Error("no retry was counted")
	}
}

func TestATaskThatKeepsFailingFailsItsJob(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	next, leave := r.impostor()
	defer leave()
	id := r.submit(testrig.Instance(t, 60), threeEpochs)
	for try := 0; try < maxFailures-1; {
		delivery := next()
		try = delivery.ID.Try
		testrig.Check(t, delivery.Finish(r.ctx, wire.Outcome{Verdict: wire.Broken, Reason: "panic: out of ants"}))
	}
	if failure := r.failure(id); failure.Kind != transport.Internal || !strings.Contains(failure.Message, "panic: out of ants") {
		t.Errorf("the job failed with %+v", failure)
	}
}

func TestAJobThatAnotherCoordinatorHasTakenFurtherDoesNotFail(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	next, leave := r.impostor()
	in := testrig.Instance(t, 60)
	id := r.submit(in, threeEpochs)
	for try := 0; try < maxFailures-1; {
		delivery := next()
		try = delivery.ID.Try
		if try == maxFailures-1 { // as the other one would
			saved := testrig.Must(r.Wire().Get(r.ctx, wire.Checkpoints, wire.BestKey(id)))(t)
			testrig.Must(r.Wire().Put(r.ctx, wire.Checkpoints, saved.Key, saved.Value))(t)
			testrig.Check(t, r.Wire().Remove(r.ctx, wire.Reports, wire.Key(id, ">")))
		}
		testrig.Check(t, delivery.Finish(r.ctx, wire.Outcome{Verdict: wire.Broken, Reason: "not found"}))
	}
	leave()
	r.worker(1, plenty)
	r.sameAsLibrary(id, in, threeEpochs)
}

func TestAnInstanceBeyondAllWorkersWaitsAloneForALargerOne(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	small, large := testrig.Instance(t, 30), testrig.Instance(t, 300)
	model, epoch := run.Footprint(large, threeEpochs)
	r.worker(1, model+epoch-1)
	runs := slices.Concat(testrig.Seeds(t, r.Client, large, threeEpochs, 3), testrig.Seeds(t, r.Client, small, threeEpochs, 1))
	campaign := r.submitCampaign(runs)
	jobs := testrig.Must(r.Runs(r.ctx, campaign))(t)
	r.sameAsLibrary(jobs[3].ID, small, runs[3].Settings)
	if job := r.until(jobs[0].ID, waitingFor("--memory")); job.State != transport.Queued {
		t.Errorf("its clock runs: %+v", job)
	}
	testrig.Check(t, r.Cancel(r.ctx, jobs[1].ID))
	r.worker(1, plenty)
	r.sameAsLibrary(jobs[0].ID, large, runs[0].Settings)
	if ended, _, err := r.WaitCampaign(r.ctx, campaign, nil); err != nil || ended.Ended != 4 || ended.Failed != 0 {
		t.Errorf("the campaign is %+v: %v", ended, err)
	}
}

func TestASmallWorkerDoesNotFailWhatALargeOneCanRun(t *testing.T) {
	r := newRig(t)
	r.worker(4, 1)
	r.system(1)
	testrig.Eventually(t, "both workers", func() bool { return len(testrig.Must(r.Status(r.ctx))(t).Workers) == 2 })
	in, s := testrig.Instance(t, 30), island.Settings{Islands: 1, Stop: island.Stop{Iterations: 1}}
	r.sameAsLibrary(r.submit(in, s), in, s)
}

func TestALostSnapshotIsMadeAgain(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	next, leave := r.impostor()
	in := testrig.Instance(t, 60)
	id := r.submit(in, threeEpochs)
	delivery := next()
	_, report := firstEpoch(r, in, delivery)
	testrig.Check(t, delivery.Finish(r.ctx, wire.Outcome{Verdict: wire.Complete, Report: report}))
	leave()
	r.worker(1, plenty)
	r.sameAsLibrary(id, in, threeEpochs)
}

func TestALostTaskIsQueuedAgain(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	next, leave := r.impostor()
	in := testrig.Instance(t, 60)
	id := r.submit(in, threeEpochs)
	next()
	testrig.Check(t, r.Wire().Clear(r.ctx, wire.TaskStream, id))
	leave()
	r.worker(1, plenty)
	r.sameAsLibrary(id, in, threeEpochs)
}

func TestAReportMadeWithoutACoordinatorIsFound(t *testing.T) {
	r := newRig(t)
	_, stop := r.coordinator()
	next, leave := r.impostor()
	in, s := testrig.Instance(t, 60), island.Settings{Islands: 1, MigrateEvery: 1, Stop: island.Stop{Iterations: 1}}
	id := r.submit(in, s)
	delivery := next()
	stop()
	leave()
	_, report := firstEpoch(r, in, delivery)
	testrig.Check(t, delivery.Finish(r.ctx, wire.Outcome{Verdict: wire.Complete, Report: report}))
	r.coordinator() // and no worker that could do the epoch again
	r.sameAsLibrary(id, in, s)
}

func TestTwoLeadersReachOneAnswer(t *testing.T) {
	r := newRig(t)
	r.worker(2, plenty)
	for range 2 {
		c := r.newCoordinator()
		t.Cleanup(testrig.Must(c.roster.serve(c.conn, c.setUp, c.answer))(t))
		testrig.Go(t, func(ctx context.Context) error { return newScheduler(c).run(ctx) })
	}
	in, s := testrig.Instance(t, 60), island.Settings{Islands: 2, MigrateEvery: 1, Stop: island.Stop{Iterations: 8}}
	r.sameAsLibrary(r.submit(in, s), in, s)
	campaign, runs, err := r.WaitCampaign(r.ctx, r.submitCampaign(testrig.Seeds(t, r.Client, in, s, 3)), nil)
	if err != nil || campaign.Ended != 3 || campaign.Failed != 0 {
		t.Fatalf("the campaign is %+v: %v", campaign, err)
	}
	for _, run := range runs {
		r.sameAsLibrary(run.ID, in, run.Settings)
	}
}

func TestAStandbyTakesOver(t *testing.T) {
	r := newRig(t)
	r.worker(2, plenty)
	first, stop := r.coordinator()
	testrig.Eventually(t, "a leader", func() bool { return first.Stats().Leading })
	second, _ := r.coordinator()
	id := r.submit(testrig.Instance(t, 30), endless)
	r.until(id, pastEpoch(0))
	stop()
	r.until(id, pastEpoch(testrig.Must(r.Job(r.ctx, id))(t).Progress.Epoch+2))
	if !second.Stats().Leading || first.Stats().Leading {
		t.Error("the lead has not changed hands")
	}
}

func TestARecordOfALaterReleaseHoldsUpNothing(t *testing.T) {
	r := newRig(t)
	const id = "00000000-0000-0000-0000-000000000002"
	testrig.Inject(t, r.url, "myrmex.job.single."+id, []byte{2, 0})
	if _, err := r.Job(r.ctx, id); err == nil || !strings.Contains(err.Error(), "unknown format version 2") {
		t.Errorf("reading it gave %v", err)
	}
	r.system(1)
	in := testrig.Instance(t, 30)
	r.sameAsLibrary(r.submit(in, threeEpochs), in, threeEpochs)
}
