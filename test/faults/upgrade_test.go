//go:build unix

package faults

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func (s *system) releasedService(name string, args ...string) *process {
	return s.serviceAt(testenv.ReleasedBinary(s.t, name), append([]string{"--nats", s.address}, args...)...)
}

func (s *system) releasedMyrmex(args ...string) answer {
	return s.command(testenv.ReleasedBinary(s.t, "myrmex"), args...)
}

// TestARollingUpgrade follows docs/operations.md: coordinators, then workers, then clients.
func TestARollingUpgrade(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	s.startNATS(roomyStore)
	oldCoordinator, oldWorker := s.releasedService("coordinator"), s.releasedService("worker", "--slots", "2")
	s.coordinators, s.workers = []*process{oldCoordinator}, []*process{oldWorker}
	s.connect()
	finished := s.releasedMyrmex("solve", example(t), "--iterations", "2", "--detach").ok(t).stdout
	stored := s.releasedMyrmex("wait", finished, "--json").ok(t).stdout
	running := s.releasedMyrmex("solve", example(t), "--iterations", "1000000000", "--migrate-every", "1", "--detach").ok(t).stdout
	before := s.goesOn(running)

	// The new coordinator takes the lead from the old one, whose worker then gets nothing.
	coordinator := s.addCoordinator()
	testrig.Eventually(t, "the old coordinator to stand by", func() bool { return oldCoordinator.logged("standing by") })
	oldCoordinator.terminate()
	s.waitsFor(running, "no worker of the coordinator's release")
	testrig.Eventually(t, "the old worker to fall idle", func() bool { return oldWorker.metric("myrmex_worker_busy_slots") == 0 })
	oldTasks := oldWorker.metric("myrmex_worker_tasks_total")

	s.addWorker()
	if after := s.goesOn(running); after.Progress.Ants <= before.Progress.Ants || after.Settings.Islands != before.Settings.Islands {
		t.Errorf("the job went from %+v to %+v", before, after)
	}
	in, settings := testrig.Instance(t, 100), island.Settings{Seed: 3, Islands: 3, MigrateEvery: 1, Stop: island.Stop{Iterations: 6}}
	testrig.SameResult(t, s.result(testrig.Submit(t, s.client, in, settings)).Result, testrig.Must(island.Solve(t.Context(), in, settings))(t))

	workers := s.myrmex("workers", "--json").ok(t)
	var status transport.Status
	testrig.Check(t, json.Unmarshal([]byte(workers.stdout), &status))
	if len(status.Workers) != 2 || status.Workers[0].Protocol+status.Workers[1].Protocol != 1+wire.Protocol || !strings.Contains(workers.stderr, "another release") {
		t.Errorf("workers gave %+v", workers)
	}
	if slots, others := coordinator.metric("myrmex_slots"), coordinator.metric("myrmex_workers_of_other_releases"); slots != 1 || others != 1 {
		t.Errorf("the coordinator counts %v slots and %v other workers", slots, others)
	}

	releasedClientWorks(t, s, running)
	if result := s.result(running); result.Cost > *before.Progress.Cost {
		t.Errorf("it ended at %v, after it had reached %v", result.Cost, *before.Progress.Cost)
	}
	if now := s.releasedMyrmex("wait", finished, "--json").ok(t).stdout; now != stored {
		t.Errorf("the stored result was\n%s\nand is\n%s", stored, now)
	}
	if tasks := oldWorker.metric("myrmex_worker_tasks_total"); tasks != oldTasks {
		t.Errorf("the old worker ran %v tasks of the new coordinator", tasks-oldTasks)
	}
	oldWorker.terminate()
}

// releasedClientWorks runs each of its commands, and cancels the running job.
func releasedClientWorks(t *testing.T, s *system, running string) {
	var solved struct {
		Job     string
		Cost    float64
		Islands int
	}
	testrig.Check(t, json.Unmarshal([]byte(s.releasedMyrmex("solve", example(t), "--iterations", "3", "--json").ok(t).stdout), &solved))
	if want := s.result(solved.Job); solved.Cost != want.Cost || solved.Islands != 1 {
		t.Errorf("the old client printed %+v for a tour of %v", solved, want.Cost)
	}
	s.releasedMyrmex("campaign", example(t), "--seeds", "2", "--iterations", "2").ok(t)
	s.releasedMyrmex("cancel", running).ok(t)
	s.releasedMyrmex("delete", solved.Job).ok(t)
	for command, want := range map[string]string{"jobs": running, "workers": testrig.Must(s.client.Status(t.Context()))(t).Workers[0].ID} {
		if listed := s.releasedMyrmex(command).ok(t).stdout; !strings.Contains(listed, want) {
			t.Errorf("%s lacks %s:\n%s", command, want, listed)
		}
	}
}

func TestAWorkerThatIsUpgradedFirstWaitsForItsCoordinator(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	s.startNATS(roomyStore)
	s.coordinators, s.workers = []*process{s.releasedService("coordinator")}, []*process{s.releasedService("worker", "--slots", "1")}
	early := s.addWorker()
	s.connect()
	s.releasedMyrmex("solve", example(t), "--islands", "4", "--iterations", "8", "--migrate-every", "1").ok(t)
	if tasks := early.metric("myrmex_worker_tasks_total"); tasks > 0 || early.ready() {
		t.Errorf("the new worker is ready, or ran %v tasks of the old coordinator", tasks)
	}
	s.coordinators[0].terminate()
	s.addCoordinator()
	early.awaitReady()
	s.releasedMyrmex("solve", example(t), "--iterations", "2").ok(t)
}

func TestAStoreThatTheReleaseHasFilledCanBeEmptied(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	s.startNATS(smallStore)
	old := []*process{s.releasedService("coordinator"), s.releasedService("worker", "--slots", "1")}
	s.coordinators, s.workers = old[:1:1], old[1:]
	s.connect()
	kept := testrig.Must(s.submitBulky(smallStore / 4 * 3))(t)
	want := s.result(kept)
	if _, err := s.submitBulky(smallStore); !errors.Is(err, transport.ErrStoreFull) {
		t.Fatalf("an upload beyond the server's limit gave %v", err)
	}
	for _, p := range old {
		p.kill()
	}

	coordinator := s.addCoordinator()
	s.addWorker()
	testrig.Eventually(t, "the limits", func() bool {
		return coordinator.logged("leading") && coordinator.metric("myrmex_store_capacity_bytes") > 0
	})
	testrig.SameResult(t, s.result(kept).Result, want.Result)
	s.myrmex("delete", kept).ok(t)
	coordinator.awaitReady()
	testrig.Eventually(t, "room for a job", func() bool { return coordinator.metric("myrmex_store_room_bytes") > 1<<10 })
	s.result(testrig.Submit(t, s.client, testrig.Instance(t, 30), brief))
}
