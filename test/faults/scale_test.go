//go:build unix

package faults

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// demand returns what KEDA reads from a coordinator.
func (p *process) demand() (slots int, known bool) {
	status, body := p.get("/demand")
	if status != http.StatusOK {
		return 0, false
	}
	var page struct{ Slots int }
	testrig.Check(p.t, json.Unmarshal(body, &page))
	return page.Slots, true
}

// autoscaler stands in for KEDA. It starts or stops one worker at each step.
type autoscaler struct {
	*system
	maxWorkers int
	// demands holds every demand that it has read.
	demands map[int]bool
}

const slotsOfAWorker = 2

func (a *autoscaler) step() {
	slots, known := a.coordinators[0].demand()
	if !known {
		return
	}
	a.demands[slots] = true
	switch wanted := min((slots+slotsOfAWorker-1)/slotsOfAWorker, a.maxWorkers); {
	case wanted > len(a.workers):
		a.addWorker("--slots", "2").awaitReady()
	case wanted < len(a.workers):
		a.workers[0].terminate()
		a.workers = a.workers[1:]
	}
}

// untilIslands scales until the job has run an epoch with that many islands.
func (a *autoscaler) untilIslands(id string, islands int) transport.Job {
	a.t.Helper()
	return a.await(id, "it has an island for each slot", func(job transport.Job) bool {
		a.step()
		return len(job.Progress.IslandCosts) == islands && job.Progress.IslandCosts[islands-1] != nil
	})
}

// largeEnoughFor returns the smallest instance of a series that can use more than so many slots.
func largeEnoughFor(t testing.TB, slots int) *gtsp.Instance {
	clusters := 200
	for run.UsableIslands(clusters) <= slots {
		clusters += 200
	}
	return testrig.Instance(t, clusters)
}

func TestAJobWithoutIslandsScalesFromZeroAndBack(t *testing.T) {
	t.Parallel()
	const workers = 3
	a := &autoscaler{system: newSystem(t, shape{coordinators: 1}), demands: map[int]bool{}}
	settings := endless
	settings.Islands = 0
	in := largeEnoughFor(t, workers*slotsOfAWorker)
	id := testrig.Submit(t, a.client, in, settings)

	// The job starts on the first worker, before the others come.
	a.maxWorkers = 1
	a.untilIslands(id, slotsOfAWorker)
	a.maxWorkers = workers
	a.untilIslands(id, workers*slotsOfAWorker)
	for _, worker := range a.workers {
		testrig.Eventually(t, "each worker to work", func() bool { return worker.metric("myrmex_worker_tasks_total") > 0 })
	}

	// It keeps its islands through a coordinator's death, and gives back those that have no slot.
	a.coordinators[0].kill()
	a.coordinators[0].start()
	a.goesOn(id)
	a.maxWorkers = 1
	reached := a.untilIslands(id, slotsOfAWorker)

	if result := a.cancel(id); testrig.Must(in.Cost(result.Tour))(t) > *reached.Progress.Cost {
		t.Errorf("it ended at %v, after it had reached %v", result.Cost, *reached.Progress.Cost)
	}
	testrig.Eventually(t, "no worker to be left", func() bool {
		a.step()
		return len(a.workers) == 0
	})
	if usable := run.UsableIslands(in.Clusters()); len(a.demands) != 2 || !a.demands[usable] {
		t.Errorf("the demands were %v, for a job that can use %d slots", a.demands, usable)
	}
}

func TestEachCoordinatorTellsTheDemandOrThatItIsUnknown(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{coordinators: 2})
	const runs = 300
	testrig.Must(s.client.SubmitCampaign(t.Context(), transport.CampaignSpec{Runs: testrig.Seeds(t, s.client, testrig.Instance(t, 30), endless, runs)}))(t)
	for _, c := range s.coordinators {
		testrig.Eventually(t, "the demand", func() bool { slots, _ := c.demand(); return slots == runs })
	}
	leader, standby := s.leader(), s.coordinators[0]
	if standby == leader {
		standby = s.coordinators[1]
	}
	if leader.metric("myrmex_demand_slots") != runs || standby.exports("myrmex_demand_slots", "myrmex_jobs", "myrmex_queue_depth") {
		t.Error("only the leader knows the jobs")
	}

	// A new leader tells no number before it has read them all.
	leader.kill()
	testrig.Eventually(t, "the new leader's demand", func() bool {
		slots, known := standby.demand()
		if known && slots != runs {
			t.Fatalf("the demand fell to %d", slots)
		}
		return known
	})
	s.nats.kill()
	testrig.Eventually(t, "all to be unknown without NATS", func() bool {
		_, known := standby.demand()
		return !known && !standby.exports("myrmex_demand_slots", "myrmex_jobs", "myrmex_workers", "myrmex_store_room_bytes", "myrmex_store_capacity_bytes")
	})
}

func TestElasticJobsShareTheSlotsAndFixedOnesKeepTheirIslands(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{embeddedNATS: true, coordinators: 1})
	s.addWorker("--slots", "5")
	elastic := endless
	elastic.Islands = 0
	in := largeEnoughFor(t, 5)
	has := func(id string, islands int) {
		s.await(id, "it has its share", func(job transport.Job) bool { return len(job.Progress.IslandCosts) == islands })
	}
	first := testrig.Submit(t, s.client, in, elastic)
	has(first, 5)
	second, fixed := testrig.Submit(t, s.client, in, elastic), testrig.Submit(t, s.client, in, endless)
	has(first, 2)
	has(second, 2)
	s.cancel(second)
	has(first, 4)
	has(fixed, 1)
}
