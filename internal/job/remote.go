package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Patience is how long a coordinator gets to answer once its user wants to stop.
const Patience = 5 * time.Second

// Remote runs jobs on a coordinator. It can wait for any id that the coordinator has.
type Remote struct {
	Client *transport.Client
	// InProcess says that the coordinator and its jobs end with this process. They
	// are then never left running, and there is no outage to give up on.
	InProcess bool
}

// Close disconnects.
func (r *Remote) Close() { r.Client.Close() }

// Submit stores the batch, which runs whether or not anybody waits for it.
func (r *Remote) Submit(ctx context.Context, batch Batch) (string, error) {
	runs, err := r.upload(ctx, batch.Specs)
	if err != nil {
		return "", err
	}
	if batch.Kind != Single {
		campaign, err := r.Client.SubmitCampaign(ctx, transport.CampaignSpec{
			ID: batch.ID, Once: batch.Once, Name: batch.Name, Portfolio: batch.Kind == Portfolio, Attachment: batch.Attachment, Runs: runs,
		})
		return campaign.ID, err
	}
	// A write that was cut short could leave a job running whose id nobody has.
	ctx, stop := r.outlast(ctx)
	defer stop()
	runs[0].Once = batch.Once
	job, err := r.Client.Submit(ctx, runs[0])
	return job.ID, err
}

// upload stores each instance once.
func (r *Remote) upload(ctx context.Context, specs []Spec) ([]transport.Run, error) {
	runs, inputs := make([]transport.Run, len(specs)), map[*gtsp.Instance]transport.Input{}
	for i, spec := range specs {
		if _, stored := inputs[spec.Instance]; !stored && spec.Failure == nil {
			input, err := r.uploadOne(ctx, spec)
			if err != nil {
				return nil, err
			}
			inputs[spec.Instance] = input
		}
		runs[i] = spec.Run
		runs[i].Input = inputs[spec.Instance]
	}
	return runs, nil
}

func (r *Remote) uploadOne(ctx context.Context, spec Spec) (_ transport.Input, err error) {
	var attachment []byte
	if spec.Attachment != nil {
		if attachment, err = spec.Attachment(); err != nil {
			return transport.Input{}, err
		}
	}
	return r.Client.Upload(ctx, spec.Instance, attachment)
}

// Wait outlasts any outage until ctx ends, and for Patience after that.
func (r *Remote) Wait(ctx context.Context, id string, changed func(Job)) error {
	patient, stop := r.outlast(ctx)
	defer stop()
	err := r.Follow(ctx, id, changed)
	switch {
	case err == nil || ctx.Err() == nil:
		return err
	case errors.Is(context.Cause(ctx), ErrLeave) && !r.InProcess:
		return fmt.Errorf("%w: %w", ErrGoesOn, ErrLeave)
	case r.Client.Cancel(patient, id) != nil:
		return fmt.Errorf("%w: %s could not be cancelled", ErrGoesOn, id)
	}
	err = r.Follow(patient, id, changed)
	if err != nil && patient.Err() != nil {
		return fmt.Errorf("%w: no coordinator has confirmed that %s is cancelled", ErrGoesOn, id)
	}
	return err
}

// Follow is Wait that returns as soon as ctx ends, and leaves the jobs as they are.
func (r *Remote) Follow(ctx context.Context, id string, changed func(Job)) error {
	isJob := false
	tell := func(job transport.Job) {
		isJob = true
		changed(Job{job, func() (island.Result, error) { return r.result(context.WithoutCancel(ctx), job) }})
	}
	_, err := r.Client.Wait(ctx, id, tell)
	if errors.Is(err, transport.ErrNotFound) && !isJob {
		_, _, err = r.Client.WaitCampaign(ctx, id, tell)
	}
	return err
}

func (r *Remote) result(ctx context.Context, job transport.Job) (island.Result, error) {
	if !job.State.Final() { // so Wait has given up, perhaps on an outage
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, Patience)
		defer cancel()
	}
	stored, err := r.Client.Result(ctx, job.ID)
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("NATS does not answer; when it does, 'myrmex wait %s' gives the tour", job.ID)
	}
	if stored.Tour != nil {
		stored.StopReason = cmp.Or(stored.StopReason, island.StopCancelled)
	}
	return stored.Result, err
}

// outlast returns a context that ends Patience after ctx does.
func (r *Remote) outlast(ctx context.Context) (context.Context, context.CancelFunc) {
	patient, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	if r.InProcess {
		return patient, giveUp
	}
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(Patience, giveUp) })
	return patient, func() { forget(); giveUp() }
}
