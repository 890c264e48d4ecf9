package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// cancelPatience is how long a coordinator gets to confirm a cancellation.
const cancelPatience = 5 * time.Second

// follower waits for the solution of what has the id. It downloads a nil file.
type follower func(ctx context.Context, b *backend, id string, file *format.File) (solution, error)

// cancelOnInterrupt calls follow, and when ctx ends, cancels the job while
// follow goes on waiting for its best tour. A coordinator's job outlives a lost
// terminal, so then follow only takes the tour that there is.
func (a *app) cancelOnInterrupt(ctx context.Context, b *backend, id string, file *format.File, follow follower) (solution, error) {
	patient, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	defer context.AfterFunc(ctx, func() {
		if b.remote && errors.Is(context.Cause(ctx), errHungUp) {
			a.noteJobGoesOn(id)
			giveUp()
			return
		}
		a.noteStopping()
		if b.remote {
			time.AfterFunc(cancelPatience, giveUp)
		}
		if b.Cancel(patient, id) != nil {
			a.console.Warn("job %s could not be cancelled, and may still be running", id)
			giveUp()
		}
	})()
	return follow(patient, b, id, file)
}

func (a *app) noteJobGoesOn(id string) {
	a.console.Say("Stopped waiting, but the job goes on: use 'myrmex wait %[1]s' or 'myrmex cancel %[1]s'.", id)
}

func (a *app) noteStopping() {
	a.console.Note("Stopping with the best tour so far; another Ctrl-C gives it up.")
}

// followJob waits for a job's end. If ctx ends first, it makes do with the
// tour that the job has.
func (a *app) followJob(ctx context.Context, b *backend, id string, file *format.File) (solution, error) {
	var progress jobProgress
	stop := b.watch(ctx, a.console, progress.line)
	job, err := b.Wait(ctx, id, warningOfWaits(a.console, progress.update))
	stop()
	if err != nil && ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
		brief, cancel := context.WithTimeout(ctx, cancelPatience)
		defer cancel()
		if job, err = b.Job(brief, id); brief.Err() != nil {
			err = fmt.Errorf("NATS does not answer; when it does, 'myrmex wait %s' gives the tour", id)
		}
	}
	if err != nil {
		return solution{}, err
	}
	return fetchSolution(ctx, b, job, file)
}

func fetchSolution(ctx context.Context, b *backend, job transport.Job, file *format.File) (solution, error) {
	stored, err := b.Result(ctx, job.ID)
	if _, failed := errors.AsType[*transport.Failure](err); err != nil && !failed && !errors.Is(err, transport.ErrNoTour) {
		return solution{}, err
	}
	if file == nil && (stored.Tour != nil || exitCode(err) == exitInfeasible) {
		var downloadErr error
		if file, downloadErr = outcome.Download(ctx, b.Client, job); downloadErr != nil {
			return solution{}, cmp.Or(err, downloadErr)
		}
	}
	return newSolution(file, job, stored.Result, err)
}

// followPortfolio waits for all runs, and combines their tours.
func (a *app) followPortfolio(ctx context.Context, b *backend, id string, file *format.File) (solution, error) {
	var progress runsProgress
	stop := b.watch(ctx, a.console, progress.lineWithBest)
	portfolio, jobs, err := b.WaitCampaign(ctx, id, warningOfWaits(a.console, progress.update))
	stop()
	if err != nil {
		return solution{}, err
	}
	return a.portfolioSolution(id, portfolio.State == transport.Cancelled, jobs, func(job transport.Job) (solution, error) {
		s, err := fetchSolution(context.WithoutCancel(ctx), b, job, file)
		file = cmp.Or(file, s.file)
		return s, err
	})
}
