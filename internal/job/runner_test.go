package job

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func ignore(Job) {}

// forEachRunner also says whether the runner's jobs can outlive the wait for them.
func forEachRunner(t *testing.T, test func(t *testing.T, runner Runner, lasting bool)) {
	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 2}))(t)
	defer system.Close()
	t.Run("local", func(t *testing.T) { test(t, &Local{Slots: 2}, false) })
	t.Run("in process", func(t *testing.T) { test(t, &Remote{Client: system.Client, InProcess: true}, false) })
	t.Run("remote", func(t *testing.T) { test(t, &Remote{Client: system.Client}, true) })
}

func TestEveryRunnerGivesTheLibrarysTours(t *testing.T) {
	stop := island.Stop{Iterations: 2}
	small, large := spec(testrig.Instance(t, 40), 1, stop), spec(testrig.Instance(t, 60), 2, stop)
	broken := Spec{Run: transport.Run{Failure: blame.Input(errors.New("unreadable"))}}
	forEachRunner(t, func(t *testing.T, runner Runner, _ bool) {
		ctx := testrig.Context(t)
		for _, batch := range []Batch{{Specs: []Spec{large}}, {Kind: Campaign, Specs: []Spec{small, broken, large, small}}} {
			id := testrig.Must(runner.Submit(ctx, batch))(t)
			jobs := testrig.Must(Collect(ctx, runner, id, ignore))(t)
			if len(jobs) != len(batch.Specs) {
				t.Fatalf("got %d jobs of %d", len(jobs), len(batch.Specs))
			}
			for i, job := range jobs {
				found, err := job.Result()
				if spec := batch.Specs[i]; spec.Failure == nil {
					testrig.SameResult(t, found, testrig.Must(island.Solve(t.Context(), spec.Instance, spec.Settings))(t))
				} else if err == nil || err.Error() != "unreadable" {
					t.Errorf("the broken run gave %v", err)
				}
				if !slices.Contains([]string{job.ID, job.Campaign}, id) || (job.Release == "") != (job.Failure != nil) {
					t.Errorf("%s has the job %+v", id, job.Job)
				}
			}
		}
		if err := runner.Wait(ctx, newID(), func(Job) {}); !errors.Is(err, transport.ErrNotFound) {
			t.Errorf("an unknown id gave %v", err)
		}
	})
}

func TestTheEndOfAWaitCancelsUnlessTheJobIsLeft(t *testing.T) {
	endless := spec(testrig.Instance(t, 60), 1, island.Stop{Iterations: 1 << 30})
	forEachRunner(t, func(t *testing.T, runner Runner, lasting bool) {
		for _, kind := range []Kind{Single, Portfolio} {
			for _, cause := range []error{context.Canceled, ErrLeave} {
				ctx, end := context.WithCancelCause(testrig.Context(t))
				id := testrig.Must(runner.Submit(ctx, Batch{Kind: kind, Specs: []Spec{endless}}))(t)
				jobs, err := Collect(ctx, runner, id, func(job Job) {
					if job.Progress.Cost != nil {
						end(cause)
					}
				})
				if lasting && errors.Is(cause, ErrLeave) {
					stored := testrig.Must(runner.(*Remote).Client.Job(t.Context(), jobs[0].ID))(t)
					if !errors.Is(err, ErrGoesOn) || stored.State != transport.Running || stored.Cancelling {
						t.Errorf("leaving gave %v and %+v", err, stored)
					}
					testrig.Check(t, runner.(*Remote).Client.Cancel(t.Context(), id))
					continue
				}
				if found, _ := jobs[0].Result(); err != nil || jobs[0].State != transport.Cancelled || found.Tour == nil {
					t.Errorf("after %v, the job is %s with the tour %v: %v", cause, jobs[0].State, found.Tour, err)
				}
			}
		}
	})
}

func TestACancellationThatNobodyConfirmsIsNamed(t *testing.T) {
	t.Parallel()
	client, _ := testrig.Streams(t)
	ctx, cancel := context.WithCancel(testrig.Context(t))
	defer cancel()
	id, _, err := Solve(ctx, &Remote{Client: client}, spec(testrig.Instance(t, 3), 1, island.Stop{}), func(Job) { cancel() })
	if !errors.Is(err, ErrGoesOn) || !errors.Is(err, transport.ErrNoTour) || !testrig.Must(client.Job(t.Context(), id))(t).Cancelling {
		t.Errorf("with no coordinator, cancelling gave %v", err)
	}
}
