//go:build unix

package faults

import (
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestAJobWaitsWhileTheOnlyWorkerWithRoomRestarts(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 1})
	large, in := s.workers[0], testrig.Instance(t, 300)
	model, epoch := run.Footprint(in, endless)
	s.addWorker("--memory", fmt.Sprint(model+epoch-1))
	s.awaitWorkers(2)
	id := testrig.Submit(t, s.client, in, endless)
	before := s.goesOn(id)

	large.terminate()
	s.waitsFor(id, "--memory")
	if jobs := s.myrmex("jobs").ok(t); !strings.Contains(jobs.stdout, "--memory") {
		t.Errorf("the list does not say why it waits:\n%s", jobs.stdout)
	}
	s.result(testrig.Submit(t, s.client, testrig.Instance(t, 30), brief))

	large.start()
	s.goesOn(id)
	if result := s.cancel(id); result.Cost > *before.Progress.Cost {
		t.Errorf("it ended at %v, after it had reached %v", result.Cost, *before.Progress.Cost)
	}
}

func TestAFailedJobKeepsItsTour(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{coordinators: 1, workers: 1})
	id := s.myrmex("solve", example(t), "--iterations", "1000000000", "--migrate-every", "1", "--detach").ok(t).stdout
	s.goesOn(id)
	s.coordinators[0].terminate()
	before := testrig.Must(s.client.Result(t.Context(), id))(t)
	testrig.Must(testrig.Wire(s.client).Put(t.Context(), wire.Checkpoints, wire.BestKey(id), []byte("damaged")))(t)
	s.coordinators[0].start()

	kept, err := testrig.Finish(t, s.client, id)
	if _, failed := errors.AsType[*transport.Failure](err); !failed || kept.Tour == nil || kept.Cost > before.Cost {
		t.Fatalf("it had a tour of %v, and ended with %+v: %v", before.Cost, kept, err)
	}
	in := testrig.Must(format.ReadFile(example(t), format.Options{}))(t).Instance
	if cost := testrig.Must(in.Cost(kept.Tour))(t); cost != kept.Cost {
		t.Errorf("the tour costs %v, not %v", cost, kept.Cost)
	}
	tour := filepath.Join(t.TempDir(), "kept.tour")
	if wait := s.myrmex("wait", id, "--output", tour); wait.code != 1 {
		t.Errorf("wait gave %+v", wait)
	}
	s.myrmex("check", example(t), tour).ok(t)
}

func TestAJobThatWaitsForTheCoordinatorsMemoryHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	s, first, second := emptySystem(t), testrig.Instance(t, 400), testrig.Instance(t, 401)
	encoded := len(testrig.Must(first.MarshalBinary())(t))
	s.startNATS(roomyStore)
	s.addCoordinator("--memory", fmt.Sprint(3*encoded)) // each takes twice its size
	s.addWorker()
	s.connect()
	running := testrig.Submit(t, s.client, first, endless)
	s.goesOn(running)

	timed := brief
	timed.Stop.TimeLimit = time.Hour
	waiting := testrig.Submit(t, s.client, second, timed)
	s.result(testrig.Submit(t, s.client, testrig.Instance(t, 30), brief))
	if job := s.waitsFor(waiting, "coordinator's --memory"); !job.Started.IsZero() {
		t.Errorf("its clock runs since %v", job.Started)
	}
	s.cancel(running)
	if result := s.result(waiting); result.StopReason != island.StopIterations {
		t.Errorf("the job that waited ended by %s", result.StopReason)
	}
}

func TestACampaignsRunIsNotChargedForTimeWithoutAWorker(t *testing.T) {
	const limit = 4 * time.Second
	for name, signals := range map[string][2]syscall.Signal{"killed": {syscall.SIGKILL}, "frozen": {syscall.SIGSTOP, syscall.SIGCONT}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 1})
			worker, settings := s.workers[0], island.Settings{MigrateEvery: 1, Stop: island.Stop{TimeLimit: limit}}
			runs := testrig.Seeds(t, s.client, testrig.Instance(t, 100), settings, 1)
			campaign := testrig.Must(s.client.SubmitCampaign(t.Context(), transport.CampaignSpec{Runs: runs}))(t)
			id := testrig.Must(s.client.Runs(t.Context(), campaign.ID))(t)[0].ID
			started := s.await(id, "its first epoch", func(job transport.Job) bool { return job.Progress.Epoch > 0 }).Started

			worker.signal(signals[0])
			s.waitsFor(id, "no worker")
			stalled := s.await(id, "the limit has passed", func(transport.Job) bool { return time.Since(started) > limit+time.Second })
			if signals[1] != 0 {
				worker.signal(signals[1])
			} else {
				worker.wait()
				worker.start()
			}
			result := s.result(id)
			if result.StopReason != island.StopTimeLimit || result.Iterations <= stalled.Progress.Iterations+1 {
				t.Errorf("after %d iterations in %.1f s, it ended by %s with %d", stalled.Progress.Iterations, stalled.Seconds, result.StopReason, result.Iterations)
			}
		})
	}
}

func TestACommandWaitsForACoordinatorThatIsStarting(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	coordinator, worker, myrmex := s.binary("coordinator"), s.binary("worker"), s.binary("myrmex")
	// The command's first try meets a port that closes again, so it surely comes before NATS.
	port := testrig.Must(net.Listen("tcp", s.address))(t)
	solve := newProcess(t, s.environment(), myrmex, "solve", example(t), "--iterations", "1", "--nats", s.address)
	testrig.Check(t, errors.Join(testrig.Must(port.Accept())(t).Close(), port.Close()))
	s.serviceAt(coordinator, "--nats-listen", s.address, "--store-dir", t.TempDir())
	s.serviceAt(worker, "--nats", s.address)
	if code := solve.wait(); code != 0 {
		t.Errorf("solve exited with code %d", code)
	}
}
