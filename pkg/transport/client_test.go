package transport_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestWithoutACoordinatorNothingHangs(t *testing.T) {
	t.Parallel()
	ctx := testrig.Context(t)
	client := testrig.Connect(t, transport.Options{URL: testrig.Server(t, embedded.Options{}).URL()})
	_, uploadErr := client.Upload(ctx, testrig.Instance(t, 3), nil)
	_, _, listErr := client.Jobs(ctx, transport.Page{})
	_, waitErr := client.Wait(ctx, uuid.NewString(), nil)
	for _, err := range []error{uploadErr, listErr, waitErr} {
		if !errors.Is(err, transport.ErrNoCoordinator) {
			t.Errorf("got %v", err)
		}
	}
	if status := testrig.Must(client.Status(ctx))(t); status.Coordinator || len(status.Workers) > 0 {
		t.Errorf("the status is %+v", status)
	}
}

func TestANATSWithoutJetStreamIsNamed(t *testing.T) {
	client := testrig.Connect(t, transport.Options{URL: testrig.NATS(t, &server.Options{}).ClientURL()})
	if _, err := client.Upload(testrig.Context(t), testrig.Instance(t, 3), nil); err == nil || !strings.Contains(err.Error(), "not enabled") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnknownIDIsNotFound(t *testing.T) {
	ctx := testrig.Context(t)
	client, _ := testrig.Streams(t)
	testrig.Submit(t, client, testrig.Instance(t, 3), island.Settings{})
	for _, id := range []string{uuid.NewString(), "", "*", ">", "a b"} {
		_, jobErr := client.Job(ctx, id)
		_, waitErr := client.Wait(ctx, id, nil)
		_, _, campaignErr := client.WaitCampaign(ctx, id, nil)
		_, resultErr := client.Result(ctx, id)
		_, instanceErr := client.Instance(ctx, id+"x")
		for _, err := range []error{jobErr, waitErr, campaignErr, resultErr, instanceErr, client.Cancel(ctx, id), client.Delete(ctx, id)} {
			if !errors.Is(err, transport.ErrNotFound) {
				t.Errorf("%q gave %v", id, err)
			}
		}
	}
}

func TestASubmissionStoresASweptUploadAgain(t *testing.T) {
	ctx, in := testrig.Context(t), testrig.Instance(t, 3)
	client, _ := testrig.Streams(t)
	input := testrig.Must(client.Upload(ctx, in, []byte("labels")))(t)
	for _, name := range []string{input.Instance, input.Attachment} {
		testrig.Check(t, testrig.Wire(client).Clear(ctx, wire.BlobStream, name))
	}
	testrig.Must(client.Submit(ctx, transport.Run{Input: input}))(t)
	stored, attachment := testrig.Must(client.Instance(ctx, input.Instance))(t), testrig.Must(client.Attachment(ctx, input.Attachment))(t)
	if stored.Nodes() != in.Nodes() || string(attachment) != "labels" {
		t.Errorf("the store holds %d nodes and %q", stored.Nodes(), attachment)
	}
}

func TestJobsAreListedInPagesNewestFirst(t *testing.T) {
	ctx := testrig.Context(t)
	client, _ := testrig.Streams(t)
	runs := testrig.Seeds(t, client, testrig.Instance(t, 3), island.Settings{}, 5)
	for _, run := range runs {
		testrig.Must(client.Submit(ctx, run))(t)
	}
	testrig.Must(client.SubmitCampaign(ctx, transport.CampaignSpec{Runs: runs}))(t)
	for page, want := range map[transport.Page][]uint64{
		{}: {5, 4, 3, 2, 1}, {Offset: 1, Limit: 2}: {4, 3}, {Offset: 4, Limit: 9}: {1}, {Offset: 9}: nil,
	} {
		jobs, total, err := client.Jobs(ctx, page)
		if err != nil || total != 5 || !slices.EqualFunc(jobs, want, func(job transport.Job, seed uint64) bool { return job.Settings.Seed == seed }) {
			t.Errorf("%+v has %d of %d jobs, want the seeds %v: %v", page, len(jobs), total, want, err)
		}
	}
}

func TestWhatWasSubmittedComesBack(t *testing.T) {
	const name = "caf\xe9" // not UTF-8
	ctx := testrig.Context(t)
	client, _ := testrig.Streams(t)
	in, labels := testrig.Instance(t, 30_000), strings.Repeat("label ", 300_000)
	input := testrig.Must(client.Upload(ctx, in, []byte(labels)))(t)
	id := testrig.Must(client.Submit(ctx, transport.Run{Name: name, Input: input, Settings: island.Settings{Stop: island.Stop{Target: new(0.0)}}}))(t).ID

	job := testrig.Must(client.Job(ctx, id))(t)
	if job.Name != name || job.State != transport.Queued || job.Settings.Stop.Target == nil || !job.Input.Coordinates {
		t.Errorf("the job is %+v", job)
	}
	if stored := testrig.Must(client.Instance(ctx, job.Input.Instance))(t); !slices.Equal(stored.Points(), in.Points()) {
		t.Error("the instance has changed")
	}
	if string(testrig.Must(client.Attachment(ctx, job.Input.Attachment))(t)) != labels {
		t.Error("the attachment has changed")
	}
}

func TestAnInterruptedSubmissionLeavesNoRunsInTheNext(t *testing.T) {
	ctx := testrig.Context(t)
	client, _ := testrig.Streams(t)
	spec := transport.CampaignSpec{ID: uuid.NewString(), Runs: testrig.Seeds(t, client, testrig.Instance(t, 3), island.Settings{}, 3)}
	testrig.Must(client.SubmitCampaign(ctx, spec))(t)
	testrig.Check(t, testrig.Wire(client).Remove(ctx, wire.Jobs, wire.Key(wire.Campaigns, spec.ID)))
	testrig.Must(client.SubmitCampaign(ctx, spec))(t)
	runs := testrig.Must(client.Runs(ctx, spec.ID))(t)
	if len(runs) != 3 || runs[2].Name != spec.Runs[2].Name {
		t.Fatalf("the runs are %+v", runs)
	}

	if err := client.Delete(ctx, runs[0].ID); err == nil {
		t.Error("a run was deleted from its campaign")
	}
	testrig.Check(t, errors.Join(client.Cancel(ctx, spec.ID), client.Delete(ctx, spec.ID)))
	if owners := testrig.Must(testrig.Wire(client).Owners(ctx, wire.JobStream))(t); len(owners) > 0 {
		t.Errorf("records of %v are left", owners)
	}
}
