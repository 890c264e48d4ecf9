package coordinator

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

var threeEpochs = island.Settings{Seed: 7, Islands: 1, MigrateEvery: 1, Stop: island.Stop{Iterations: 3}}

// firstEpoch returns what a worker would make of a task of epoch 0.
func firstEpoch(r *rig, in *gtsp.Instance, d delivery) run.Output {
	return testrig.Must(run.NewModel(in).RunEpoch(r.ctx, d.Settings, d.Task.Task, nil))(r.t)
}

func TestAReportOfAnotherInstancesTourIsRunAgain(t *testing.T) {
	r := newRig(t)
	c, _ := r.coordinator()
	next, leave := r.impostor()
	in := testrig.Instance(t, 60)
	id := r.submit(in, threeEpochs)
	d := next()
	d.finish(wire.Outcome{Verdict: wire.Complete, Report: firstEpoch(r, testrig.Instance(t, 59), d).Report})
	leave()
	r.worker(1, plenty)
	r.sameAsLibrary(id, in, threeEpochs)
	if c.Retries() == 0 {
		t.Error("no retry was counted")
	}
}

func TestATaskThatKeepsFailingFailsItsJob(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	next, leave := r.impostor()
	defer leave()
	id := r.submit(testrig.Instance(t, 60), threeEpochs)
	for range maxFailures {
		next().finish(wire.Outcome{Verdict: wire.Broken, Reason: "panic: out of ants"})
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
	for try := range maxFailures {
		d := next()
		if try == maxFailures-1 { // as the other one would
			begun := testrig.Must(run.NewModel(in).New(t.Context(), threeEpochs))(t)
			testrig.Must(r.Wire().Put(r.ctx, wire.Checkpoints, wire.BestKey(id), wire.Marshal(checkpoint{Run: begun.Checkpoint()})))(t)
		}
		d.finish(wire.Outcome{Verdict: wire.Broken, Reason: "not found"})
	}
	leave()
	r.worker(1, plenty)
	r.sameAsLibrary(id, in, threeEpochs)
}

func TestALostStateIsMadeAgain(t *testing.T) {
	for name, onDisk := range map[string]bool{"in memory": false, "on disk": true} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.coordinator()
			next, leave := r.impostor()
			in := testrig.Instance(t, 60)
			id := r.submit(in, threeEpochs)
			d := next()
			d.finish(wire.Outcome{Verdict: wire.Complete, Report: firstEpoch(r, in, d).Report, Values: wire.Shelved{OnDisk: onDisk}})
			leave()
			r.worker(1, plenty)
			r.sameAsLibrary(id, in, threeEpochs)
		})
	}
}

func TestATaskThatNeverArrivedIsGivenOutAgain(t *testing.T) {
	r := newRig(t)
	r.coordinator()
	orders := make(chan wire.Order, 8)
	t.Cleanup(testrig.Must(wire.Listen(r.Wire(), wire.OrdersFor("*"), func(o wire.Order) any {
		if o.Task != nil {
			orders <- o
		}
		return nil
	}))(t))
	_, leave := r.impostor()
	defer leave()
	r.submit(testrig.Instance(t, 60), threeEpochs)
	if first, second := <-orders, <-orders; !bytes.Equal(first.Task, second.Task) || first.Again || !second.Again {
		t.Errorf("after %+v came %+v", first, second)
	}
}

// long is a job of many checkpoints.
var long = island.Settings{Seed: 7, Islands: 2, Stop: island.Stop{Iterations: 3000}}

func TestOnlyCheckpointsReachTheDiskAndASuccessorGoesOnFromOne(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under the race detector")
	}
	r := newRig(t)
	r.worker(1, plenty)
	_, stop := r.coordinator()
	in := testrig.Instance(t, 60)
	id := r.submit(in, long)
	var saved checkpoint
	testrig.Eventually(t, "a checkpoint", func() bool {
		saved, _, _ = wire.Load[checkpoint](r.ctx, r.Wire(), wire.Checkpoints, wire.BestKey(id))
		return saved.Run != nil
	})
	stop()
	epochs := testrig.Must(run.NewModel(in).Restore(long, saved.Run))(t).Epoch
	if keys := testrig.Must(r.Wire().Keys(r.ctx, wire.States, ">"))(t); len(keys) >= epochs {
		t.Errorf("after %d epochs the disk holds %v", epochs, keys)
	}
	r.coordinator()
	r.sameAsLibrary(id, in, long)
}

func TestATourThatWasShownOutlastsItsCoordinator(t *testing.T) {
	r := newRig(t)
	stopWorker := r.worker(2, plenty)
	_, stop := r.coordinator()
	id := r.submit(testrig.Instance(t, 300), endless)
	shown := r.until(id, func(job transport.Job) bool { return job.Progress.Cost != nil })
	stop()
	stopWorker()
	testrig.Check(t, r.Cancel(r.ctx, id))
	r.coordinator()
	if cost := r.result(id).Cost; cost > *shown.Progress.Cost {
		t.Errorf("it ended at %v, after %v was shown", cost, *shown.Progress.Cost)
	}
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

func TestAllOfAnEarlierReleaseLeadBeforeThisOneDoes(t *testing.T) {
	r := newRig(t)
	var asked atomic.Int64
	earlierLeader := func() (stop func()) {
		stop = testrig.Must(wire.Listen(r.Wire(), wire.Leader, func(other claim) any {
			asked.Add(1)
			if other.ID != "" {
				t.Error("the later release claims the lead")
			}
			return claim{ID: "earlier", Protocol: wire.Protocol - 1}
		}))(t)
		asked.Store(0)
		return stop
	}
	stop := earlierLeader()
	c, _ := r.coordinator()
	testrig.Eventually(t, "it to stand by, ready", c.Ready)
	stop()
	wire.Sleep(r.ctx, 2*claimInterval) // longer than it takes one who stands by to notice
	stop = earlierLeader()
	testrig.Eventually(t, "it to ask the second", func() bool { return asked.Load() > 1 })
	stop()
	testrig.Eventually(t, "it to lead", func() bool { return c.Stats().Leading })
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
