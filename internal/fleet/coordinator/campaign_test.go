package coordinator

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestRunsAreAdmittedAsSlotsFreeUpAndFailAlone(t *testing.T) {
	const slots = 2
	r := newRig(t)
	r.system(slots)
	in := testrig.Instance(t, 30)
	specs := testrig.Seeds(t, r.Client, in, island.Settings{Stop: island.Stop{Iterations: 3}}, 12)
	specs[3] = transport.Run{Name: "unread", Failure: blame.Input(errors.New("line 7 is bad"))}
	specs[5].Settings.Islands = -1

	campaign, runs, err := r.WaitCampaign(r.ctx, r.submitCampaign(specs), nil)
	if err != nil || campaign.State != transport.Done || campaign.Ended != 12 || campaign.Failed != 2 {
		t.Fatalf("the campaign is %+v: %v", campaign, err)
	}
	for i, run := range runs {
		if i == 3 || i == 5 {
			if run.Name != specs[i].Name || r.failure(run.ID).Kind != transport.BadInput {
				t.Errorf("run %d is %+v", i, run)
			}
			continue
		}
		r.sameAsLibrary(run.ID, in, specs[i].Settings)
		together := 0
		for _, other := range runs {
			if !other.Started.IsZero() && !other.Started.After(run.Started) && other.Finished.After(run.Started) {
				together++
			}
		}
		if together > slots {
			t.Errorf("%d runs were running when run %d started, on %d slots", together, i, slots)
		}
	}
}

func TestALongCampaignStarvesNothingAndCanBeCancelled(t *testing.T) {
	r := newRig(t)
	r.system(1)
	in := testrig.Instance(t, 30)
	long := r.submitCampaign(testrig.Seeds(t, r.Client, in, endless, 40))
	first := testrig.Must(r.Runs(r.ctx, long))(t)[0]
	r.until(first.ID, pastEpoch(0))

	r.sameAsLibrary(r.submit(in, threeEpochs), in, threeEpochs)
	if _, _, err := r.WaitCampaign(r.ctx, r.submitCampaign(testrig.Seeds(t, r.Client, in, threeEpochs, 2)), nil); err != nil {
		t.Fatal(err)
	}

	testrig.Check(t, r.Cancel(r.ctx, long))
	campaign, runs, err := r.WaitCampaign(r.ctx, long, nil)
	uncancelled := slices.IndexFunc(runs, func(job transport.Job) bool { return job.State != transport.Cancelled })
	if err != nil || campaign.State != transport.Cancelled || campaign.Ended != 40 || uncancelled >= 0 {
		t.Fatalf("the campaign is %+v, and run %d was not cancelled: %v", campaign, uncancelled, err)
	}
	testrig.Must(in.Cost(r.result(first.ID).Tour))(t)
	if _, err := r.Result(r.ctx, runs[39].ID); !errors.Is(err, transport.ErrNoTour) {
		t.Errorf("a run that never started gave %v", err)
	}
}

func TestAShortSolvePassesEpochsThatNeverEnd(t *testing.T) {
	r := newRig(t)
	r.system(1)
	in, stuck := testrig.Instance(t, 30), endless
	stuck.Islands, stuck.MigrateEvery = 1, 1<<30
	r.submitCampaign(testrig.Seeds(t, r.Client, in, stuck, 2))
	testrig.Eventually(t, "the slot to be taken", r.busySlots(1))
	oneEpoch := island.Settings{Islands: 1, MigrateEvery: 1, Stop: island.Stop{Iterations: 1}}
	r.sameAsLibrary(r.submit(in, oneEpoch), in, oneEpoch)
}

func TestACampaignGoesOnWithoutRedoingRuns(t *testing.T) {
	r := newRig(t)
	r.worker(1, plenty)
	_, stop := r.coordinator()
	specs := testrig.Seeds(t, r.Client, testrig.Instance(t, 30), threeEpochs, 3)
	specs[1].Settings = endless
	id := r.submitCampaign(specs)
	second := testrig.Must(r.Runs(r.ctx, id))(t)[1].ID
	r.until(second, pastEpoch(0))
	stop()
	before := testrig.Must(r.Runs(r.ctx, id))(t)

	again := testrig.Must(r.SubmitCampaign(r.ctx, transport.CampaignSpec{ID: id, Runs: specs}))(t)
	r.coordinator()
	r.until(second, pastEpoch(before[1].Progress.Epoch))
	testrig.Check(t, r.Cancel(r.ctx, second))
	_, after, err := r.WaitCampaign(r.ctx, again.ID, nil)
	testrig.Check(t, err)
	if after[0].ID != before[0].ID || !after[0].Finished.Equal(before[0].Finished) || after[2].State != transport.Done {
		t.Errorf("the runs were %+v, and are %+v", before, after)
	}
}

func TestATimeLimitStartsWithItsRun(t *testing.T) {
	const limit = 150 * time.Millisecond
	r := newRig(t)
	r.system(1)
	specs := testrig.Seeds(t, r.Client, testrig.Instance(t, 30), island.Settings{Stop: island.Stop{TimeLimit: limit}}, 3)
	_, runs, err := r.WaitCampaign(r.ctx, r.submitCampaign(specs), nil)
	testrig.Check(t, err)
	for i, run := range runs {
		if took := run.Finished.Sub(run.Started); took < limit/2 || (i > 0 && run.Started.Before(runs[i-1].Finished)) {
			t.Errorf("run %d started at %v and had %v", i, run.Started, took)
		}
	}
}
