package coordinator

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestOldEpochsArePrunedWhileAJobRuns(t *testing.T) {
	r := newRig(t)
	r.system(2)
	id := r.submit(testrig.Instance(t, 30), endless)
	js := testrig.Must(jetstream.New(testrig.Must(nats.Connect(r.url))(t)))(t)
	defer js.Conn().Close()
	old := r.until(id, pastEpoch(5)).Progress.Epoch
	for _, name := range []wire.Stream{wire.ScratchStream, wire.EpochStream} {
		stream := testrig.Must(js.Stream(r.ctx, string(name)))(t)
		testrig.Eventually(t, "only later epochs to be stored", func() bool {
			subjects := testrig.Must(stream.Info(r.ctx, jetstream.WithSubjectFilter("myrmex.*."+id+".*.*.*.*")))(t).State.Subjects
			for subject := range subjects {
				if testrig.Must(strconv.Atoi(strings.Split(subject, ".")[4]))(t) < old {
					return false
				}
			}
			return len(subjects) > 0
		})
		old = testrig.Must(r.Job(r.ctx, id))(t).Progress.Epoch
	}
	testrig.Check(t, r.Cancel(r.ctx, id))
	testrig.Eventually(t, "all epochs to go with the job", func() bool {
		return len(r.owners(wire.EpochStream))+len(r.owners(wire.ScratchStream)) == 0
	})
}

// sweeper returns a function that does what a leader does every few seconds.
func sweeper(r *rig, c *Coordinator) func(now time.Time) {
	catalog := newCatalog(c)
	return func(now time.Time) {
		ctx, cancel := context.WithCancel(r.ctx)
		defer cancel()
		err := r.Wire().Follow(ctx, ">", catalog.note, func() error {
			defer cancel()
			return catalog.sweep(ctx, now)
		})
		if !errors.Is(err, context.Canceled) {
			r.t.Fatal(err)
		}
	}
}

func TestTheSweepTakesOnlyWhatNobodyNeeds(t *testing.T) {
	r := newRig(t)
	stopWorker := r.worker(1, plenty)
	_, stop := r.coordinator()
	shared, own := testrig.Instance(t, 30), testrig.Instance(t, 31)
	kept, twin, alone := r.submit(shared, threeEpochs), r.submit(shared, threeEpochs), r.submit(own, threeEpochs)
	for _, id := range []string{kept, twin, alone} {
		r.result(id)
	}
	stop()
	stopWorker()
	unclaimed := testrig.Must(r.Upload(r.ctx, testrig.Instance(t, 32), nil))(t).Instance
	testrig.Must(r.Wire().Put(r.ctx, wire.States, wire.Key(kept, "late"), []byte("late")))(t)
	sweep := sweeper(r, r.newCoordinator())
	sweep(time.Now())

	testrig.Check(t, errors.Join(r.Delete(r.ctx, twin), r.Delete(r.ctx, alone)))
	sweep(time.Now())
	instance := testrig.Must(r.Job(r.ctx, kept))(t).Input.Instance
	if blobs := r.owners(wire.BlobStream); len(blobs) != 2 || !slices.Contains(blobs, instance) || !slices.Contains(blobs, unclaimed) {
		t.Errorf("the blobs are %v, want %s and the fresh upload", blobs, instance)
	}
	if results, epochs := r.owners(wire.ResultStream), r.owners(wire.EpochStream); !slices.Equal(results, []string{kept}) || len(epochs) > 0 {
		t.Errorf("results are left of %v and epochs of %v, want only the result of %s", results, epochs, kept)
	}

	sweep(time.Now().Add(2 * orphanAge))
	if blobs := r.owners(wire.BlobStream); !slices.Equal(blobs, []string{instance}) {
		t.Errorf("much later the blobs are %v, want only %s", blobs, instance)
	}
	r.sameAsLibrary(kept, shared, threeEpochs)
}

func TestARefusedUploadMakesTheSweepTakeRecentOrphans(t *testing.T) {
	r := newRig(t)
	testrig.Must(r.Upload(r.ctx, testrig.Instance(t, 30), nil))(t)
	c := r.newCoordinator()
	halfFull := wire.Usage{Capacity: 100 << 20, Kept: 30 << 20}
	c.store.Store(&storeStatus{Usage: halfFull})
	sweep := sweeper(r, c)
	for _, step := range []struct {
		asked     int64
		after     time.Duration
		blobsLeft int
	}{
		{halfFull.Room(), orphanAgeWhenFull * 3 / 2, 1},
		{halfFull.Room() + 1, 0, 1},
		{halfFull.Room() + 1, orphanAgeWhenFull * 3 / 2, 0},
	} {
		c.answer(wire.RoomQuestion{Room: true, Bytes: step.asked})
		sweep(time.Now().Add(step.after))
		if blobs := r.owners(wire.BlobStream); len(blobs) != step.blobsLeft {
			t.Errorf("%v after a question for %d bytes, the blobs are %v", step.after, step.asked, blobs)
		}
	}
}

func TestTheSweepTakesRunsWithoutACampaign(t *testing.T) {
	r := newRig(t)
	runs := testrig.Seeds(t, r.Client, testrig.Instance(t, 30), threeEpochs, 2)
	whole, broken := r.submitCampaign(runs), r.submitCampaign(runs)
	testrig.Check(t, r.Wire().Remove(r.ctx, wire.Jobs, wire.Key(wire.Campaigns, broken)))
	sweeper(r, r.newCoordinator())(time.Now().Add(2 * orphanAge))
	if owners := r.owners(wire.JobStream); slices.Contains(owners, broken) || len(testrig.Must(r.Runs(r.ctx, whole))(t)) != 2 {
		t.Errorf("records are left of %v, want those of %s and none of %s", owners, whole, broken)
	}
}

func TestDeletingACancelledJobStopsIt(t *testing.T) {
	r := newRig(t)
	r.system(2)
	id := r.submit(testrig.Instance(t, 30), endless)
	r.until(id, pastEpoch(0))
	testrig.Check(t, errors.Join(r.Cancel(r.ctx, id), r.Delete(r.ctx, id)))
	if _, err := r.Wait(r.ctx, id, nil); !errors.Is(err, transport.ErrNotFound) {
		t.Errorf("waiting for it gave %v", err)
	}
	testrig.Eventually(t, "an empty store", func() bool {
		return len(slices.Concat(r.owners(wire.EpochStream), r.owners(wire.ScratchStream), r.owners(wire.ResultStream))) == 0
	})
}

func TestCurvesStayShortAndKeepTheirEnds(t *testing.T) {
	const epochs = 5 * maxCurve
	d := display{curves: make([][]island.Improvement, 1)}
	for epoch := range epochs {
		d.note(island.Progress{IslandCosts: []*float64{new(float64(epochs - epoch))}}, time.Duration(epoch)*time.Second)
	}
	if curve := d.curves[0]; len(curve) != maxCurve || curve[0].Cost != epochs || curve[maxCurve-1].Cost != 1 {
		t.Errorf("the curve has %d points, from %v to %v", len(curve), curve[0], curve[len(curve)-1])
	}
}

func TestAJobWhoseStatesCanNeverFitFailsWithItsTour(t *testing.T) {
	const storeLimit = 8 << 20
	r := newRig(t)
	c := New(r.Wire(), Config{Replicas: 1, Memory: plenty, StoreLimit: storeLimit, Logger: r.log})
	testrig.Go(t, c.Run)
	testrig.Eventually(t, "the limits", c.Ready)
	next, leave := r.impostor()
	defer leave()
	in := testrig.Instance(t, 60)
	id := r.submit(in, threeEpochs)
	first := next()
	first.finish(wire.Outcome{Verdict: wire.Complete, Report: firstEpoch(r, in, first).Report, Values: wire.Shelved{Bytes: storeLimit / 4}})

	failure := r.failure(id)
	kept, _ := r.Result(r.ctx, id)
	if !strings.Contains(failure.Message, "too small") || kept.StopReason != island.StopFailed || testrig.Must(in.Cost(kept.Tour))(t) != kept.Cost {
		t.Errorf("it failed with %q, and kept %+v", failure.Message, kept)
	}
}

func TestACampaignEndsWithoutARunThatIsUnreadable(t *testing.T) {
	r := newRig(t)
	id := r.submitCampaign(testrig.Seeds(t, r.Client, testrig.Instance(t, 30), threeEpochs, 2))
	runs := testrig.Must(r.Runs(r.ctx, id))(t)
	testrig.Inject(t, r.url, "myrmex.job."+id+"."+runs[0].ID, []byte{9, 0})
	r.system(1)
	r.result(runs[1].ID)
	testrig.Eventually(t, "the campaign to end", func() bool {
		campaign := testrig.Must(r.Campaign(r.ctx, id))(t)
		return campaign.State == transport.Done && campaign.Ended == 2 && campaign.Failed == 1
	})
}
