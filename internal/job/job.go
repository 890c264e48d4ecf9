// Package job runs jobs in this process or on a coordinator, behind one interface.
package job

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Runner is where jobs run. It is safe for concurrent use.
type Runner interface {
	// Submit accepts a batch, and returns the id to wait for.
	Submit(ctx context.Context, batch Batch) (id string, err error)
	// Wait returns once the batch's jobs have ended; a failed job is no error here.
	// It calls changed, one call at a time, with each job as it is and as it
	// changes. It may tell of one state more than once.
	//
	// If ctx ends first, Wait cancels the jobs, which keep their best tours. If they
	// go on all the same, as they may on a coordinator, the error is ErrGoesOn.
	Wait(ctx context.Context, id string, changed func(Job)) error
	// Close frees the runner. Call Job.Result before.
	Close()
}

var (
	// ErrLeave is a cause for ending Wait's context. Wait then cancels only the jobs
	// that cannot outlive this process.
	ErrLeave = errors.New("stopped waiting")
	// ErrGoesOn says that Wait has returned before the end of its jobs.
	ErrGoesOn = errors.New("the job may still be running")
)

// Open returns the runner for the coordinator that nats names, or with no URL,
// for so many threads of this process. Zero threads are all cores.
func Open(ctx context.Context, nats transport.Options, threads int) (Runner, error) {
	if nats.URL == "" {
		return &Local{Slots: threads}, nil
	}
	client, err := transport.Connect(ctx, nats)
	if err != nil {
		return nil, err
	}
	return &Remote{Client: client}, nil
}

// Kind says how the jobs of a batch belong together.
type Kind int

// The kinds of batch.
const (
	// Single is one job, whose id is also the batch's.
	Single Kind = iota
	// Portfolio is jobs that differ only in their seeds.
	Portfolio
	// Campaign is any number of jobs, on any instances.
	Campaign
)

// Batch is jobs that are submitted, waited for and cancelled together.
type Batch struct {
	Kind  Kind
	Specs []Spec
	// ID, Name and Attachment are those of a transport.CampaignSpec. A Single has none.
	ID, Name   string
	Attachment []byte
	// Once matters only to a coordinator.
	Once transport.Once
}

// Spec describes one job. Its Instance takes the place of the run's Input, and is
// nil only if the run has failed already.
type Spec struct {
	transport.Run
	Instance *gtsp.Instance
	// Attachment, if set, returns what a coordinator is to keep with the instance.
	Attachment func() ([]byte, error)
}

// Job is news of a job. Its Index is that of its Spec.
type Job struct {
	transport.Job
	// Result returns the tour, as transport.Client.Result does, also once Wait's
	// context has ended. A coordinator's job that has not ended counts as cancelled.
	Result func() (island.Result, error)
}

// Collect waits as the runner does, and returns the last news of each job, in the
// order submitted. With an error, there may have been none.
func Collect(ctx context.Context, runner Runner, id string, changed func(Job)) ([]Job, error) {
	latest := map[int]Job{}
	err := runner.Wait(ctx, id, func(job Job) {
		latest[job.Index] = job
		changed(job)
	})
	return slices.SortedFunc(maps.Values(latest), func(a, b Job) int { return a.Index - b.Index }), err
}
