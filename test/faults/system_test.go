//go:build unix

package faults

import (
	"bytes"
	"context"
	"crypto/rand"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// roomyStore is a max_file_store that no test fills.
const roomyStore = 8 << 30

// endless runs until it is cancelled, in short epochs.
var endless = island.Settings{Seed: 1, Islands: 1, MigrateEvery: 1, Stop: island.Stop{Iterations: 1 << 30}}

// brief ends by itself, in a moment.
var brief = island.Settings{Seed: 1, Islands: 1, MigrateEvery: 1, Stop: island.Stop{Iterations: 2}}

// system is NATS, coordinators and workers, each in a process of its own.
type system struct {
	t testing.TB
	// nats is nil if the first coordinator runs NATS itself, or if there is a cluster.
	nats                           *process
	cluster, coordinators, workers []*process
	client                         *transport.Client
	address, monitor, token        string
	// config is added to that of each NATS server.
	config string
}

type shape struct {
	embeddedNATS          bool
	coordinators, workers int
}

// emptySystem has nothing running yet.
func emptySystem(t testing.TB) *system {
	testenv.Slow(t)
	return &system{t: t, address: testrig.FreeAddress(t), token: rand.Text()}
}

func newSystem(t testing.TB, shape shape) *system {
	s := emptySystem(t)
	if shape.embeddedNATS {
		s.coordinators = []*process{s.service("coordinator", "--nats-listen", s.address, "--store-dir", t.TempDir())}
	} else {
		s.startNATS(roomyStore)
	}
	for len(s.coordinators) < shape.coordinators {
		s.addCoordinator()
	}
	for range shape.workers {
		s.addWorker()
	}
	s.connect()
	return s
}

// connect waits until all services that were started know of each other.
func (s *system) connect() {
	for _, c := range s.coordinators {
		c.awaitReady()
	}
	s.client = testrig.Connect(s.t, transport.Options{URL: s.address, Token: s.token, Wait: testrig.Patience})
	s.awaitWorkers(len(s.workers))
}

func (s *system) awaitWorkers(n int) {
	testrig.Eventually(s.t, "the number of workers", func() bool {
		status, err := s.client.Status(s.t.Context())
		return err == nil && len(status.Workers) == n
	})
}

func (s *system) environment() []string {
	return []string{"MYRMEX_NATS_TOKEN=" + s.token, "MYRMEX_HTTP_TOKEN=" + dashboardToken}
}

func (s *system) binary(name string) string {
	return testenv.Binary(s.t, name)
}

func (s *system) service(name string, args ...string) *process {
	return s.serviceAt(s.binary(name), args...)
}

func (s *system) serviceAt(program string, args ...string) *process {
	return newProcess(s.t, s.environment(), append([]string{program, "--http", "127.0.0.1:0", "--log-json"}, args...)...)
}

func (s *system) addCoordinator(args ...string) *process {
	coordinator := s.service("coordinator", append([]string{"--nats", s.address}, args...)...)
	s.coordinators = append(s.coordinators, coordinator)
	return coordinator
}

// addWorker starts one with one slot, unless args say otherwise.
func (s *system) addWorker(args ...string) *process {
	worker := s.service("worker", append([]string{"--nats", s.address, "--slots", "1"}, args...)...)
	s.workers = append(s.workers, worker)
	return worker
}

// leader waits until exactly one coordinator leads.
func (s *system) leader() (leader *process) {
	testrig.Eventually(s.t, "one leader", func() bool {
		leaders := 0
		for _, c := range s.coordinators {
			if c.metric("myrmex_coordinator_leading") == 1 {
				leader = c
				leaders++
			}
		}
		return leaders == 1
	})
	return leader
}

// overhearEpochs yields the epoch of each task that is given out, as far as the buffer goes.
func (s *system) overhearEpochs(buffer int) <-chan int {
	epochs := make(chan int, buffer)
	s.t.Cleanup(testrig.Must(wire.Listen(testrig.Wire(s.client), wire.OrdersFor("*"), func(o wire.Order) any {
		if task, err := wire.DecodeTask(o.Task); err == nil && len(epochs) < buffer {
			epochs <- task.Epoch
		}
		return nil
	}))(s.t))
	return epochs
}

// answer is what a command has printed.
type answer struct {
	code           int
	stdout, stderr string
}

// myrmex runs the command against the system.
func (s *system) myrmex(args ...string) answer {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(testrig.Context(s.t), s.binary("myrmex"), args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(s.environment(), "MYRMEX_NATS="+s.address), &stdout, &stderr
	_ = cmd.Run() // the code says the same
	return answer{cmd.ProcessState.ExitCode(), strings.TrimSpace(stdout.String()), stderr.String()}
}

// ok ends the test unless the command has succeeded.
func (a answer) ok(t testing.TB) answer {
	t.Helper()
	if a.code != 0 {
		t.Fatalf("the command exited with code %d:\n%s", a.code, a.stderr)
	}
	return a
}

func example(t testing.TB) string { return filepath.Join(testenv.Root(t), "examples", "drilling.gtsp") }

// await returns the job once it has come to a point, which must be before its end.
func (s *system) await(id, what string, reached func(transport.Job) bool) (job transport.Job) {
	s.t.Helper()
	testrig.Eventually(s.t, what, func() bool {
		var err error
		job, err = s.client.Job(context.Background(), id)
		if err == nil && job.State.Final() && !reached(job) {
			s.t.Fatalf("the job ended before %s: %+v, %v", what, job, job.Failure)
		}
		return err == nil && reached(job)
	})
	return job
}

// goesOn waits for the job to get further than it is, and to have a stored tour.
func (s *system) goesOn(id string) transport.Job {
	s.t.Helper()
	before := s.await(id, "a look at it", func(transport.Job) bool { return true }).Progress.Epoch
	return s.await(id, "two more epochs", func(job transport.Job) bool { return job.Progress.Epoch > before+1 && job.Waiting == "" })
}

func (s *system) waitsFor(id, reason string) transport.Job {
	s.t.Helper()
	return s.await(id, "it waits for "+reason, func(job transport.Job) bool { return strings.Contains(job.Waiting, reason) })
}

func (s *system) result(id string) transport.Result {
	s.t.Helper()
	return testrig.Must(testrig.Finish(s.t, s.client, id))(s.t)
}

// cancel returns the tour that the job keeps.
func (s *system) cancel(id string) transport.Result {
	s.t.Helper()
	testrig.Check(s.t, s.client.Cancel(testrig.Context(s.t), id))
	return s.result(id)
}
