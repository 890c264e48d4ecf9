//go:build unix

package faults

import (
	"context"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// resumeWithin is the promise. The system's own timeouts take up to 4 s of it.
const resumeWithin = 10 * time.Second

// disturbed is a job under a fault.
type disturbed struct {
	*system
	id     string
	epochs <-chan int
	// reached is the latest epoch of which a task was given out.
	reached int
}

// awaitEpochs returns true once the job has gone n epochs further than any
// that was given out before the call, and false if it ends first.
func (d *disturbed) awaitEpochs(n int) bool {
	ctx := testrig.Context(d.t)
	for len(d.epochs) > 0 {
		d.reached = max(d.reached, <-d.epochs)
	}
	for goal := d.reached + n; d.reached < goal; {
		select {
		case epoch := <-d.epochs:
			d.reached = max(d.reached, epoch)
		case <-time.After(time.Second):
			if testrig.Must(d.client.Job(ctx, d.id))(d.t).State.Final() {
				return false
			}
		}
	}
	return true
}

// resumes checks that the job makes progress again, in time.
func (d *disturbed) resumes() bool {
	began := time.Now()
	if !d.awaitEpochs(3) {
		return false
	}
	took := time.Since(began)
	d.t.Logf("progress resumed after %v", took.Round(time.Millisecond))
	if took > resumeWithin {
		d.t.Errorf("that is more than %v", resumeWithin)
	}
	return true
}

func (d *disturbed) restart(p *process) bool {
	p.kill()
	p.start()
	return d.resumes()
}

func (d *disturbed) freeze(p *process) bool {
	p.signal(syscall.SIGSTOP)
	wentOn := d.resumes()
	p.signal(syscall.SIGCONT)
	return wentOn && d.resumes()
}

// Each fault reports whether the job was still running when it was over.
var faults = map[string]struct {
	shape
	inject func(*disturbed) bool
}{
	"undisturbed":          {shape{true, 1, 2}, func(*disturbed) bool { return true }},
	"worker killed":        {shape{true, 1, 2}, func(d *disturbed) bool { d.workers[0].kill(); return d.resumes() }},
	"worker frozen":        {shape{true, 1, 2}, func(d *disturbed) bool { return d.freeze(d.workers[0]) }},
	"worker terminated":    {shape{true, 1, 2}, func(d *disturbed) bool { d.workers[0].terminate(); return d.resumes() }},
	"coordinator killed":   {shape{false, 1, 2}, func(d *disturbed) bool { return d.restart(d.coordinators[0]) }},
	"killed with its NATS": {shape{true, 1, 2}, func(d *disturbed) bool { return d.restart(d.coordinators[0]) }},
	"NATS killed":          {shape{false, 1, 2}, func(d *disturbed) bool { return d.restart(d.nats) }},
	"leader killed":        {shape{false, 2, 2}, func(d *disturbed) bool { d.leader().kill(); return d.resumes() }},
	"leader frozen":        {shape{false, 2, 2}, func(d *disturbed) bool { return d.freeze(d.leader()) }},
	"worker added": {shape{true, 1, 1}, func(d *disturbed) bool {
		added := d.addWorker()
		added.awaitReady()
		for added.metric("myrmex_worker_tasks_total") == 0 {
			if !d.awaitEpochs(1) {
				return false
			}
		}
		return true
	}},
}

func TestTheTourSurvivesEveryFault(t *testing.T) {
	testenv.Slow(t)
	in := testrig.Instance(t, 300)
	var references sync.Map
	reference := func(s island.Settings) (island.Result, error) {
		solve, _ := references.LoadOrStore(s.Stop.Iterations, sync.OnceValues(func() (island.Result, error) {
			return island.Solve(context.Background(), in, s)
		}))
		return solve.(func() (island.Result, error))()
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// A job that ended before its fault shows nothing, so a longer one follows.
			s := island.Settings{Seed: 5, Islands: 4, Topology: island.Ring, MigrateEvery: 1}
			for hit := false; !hit && !t.Failed(); {
				s.Stop.Iterations = max(30, 2*s.Stop.Iterations)
				d := &disturbed{system: newSystem(t, fault.shape)}
				d.epochs = d.overhearEpochs(1 << 16)
				d.id = testrig.Submit(t, d.client, in, s)
				hit = d.awaitEpochs(3) && fault.inject(d)
				result := testrig.Must(testrig.Finish(t, d.client, d.id))(t)
				testrig.SameResult(t, result.Result, testrig.Must(reference(s))(t))
				if job := testrig.Must(d.client.Job(t.Context(), d.id))(t); job.State != transport.Done {
					t.Errorf("the job is %s", job.State)
				}
			}
		})
	}
}
