//go:build unix

package faults

import (
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// lag returns what KEDA's JetStream scaler reads for the consumer "demand".
func (s *system) lag() (lag int) {
	var page struct {
		Accounts []struct {
			Streams []struct {
				Consumers []struct {
					Name       string
					Pending    int `json:"num_pending"`
					AckPending int `json:"num_ack_pending"`
				} `json:"consumer_detail"`
			} `json:"stream_detail"`
		} `json:"account_details"`
	}
	s.monitored("/jsz?acc=$G&consumers=true&config=true", &page)
	for _, stream := range page.Accounts[0].Streams {
		for _, consumer := range stream.Consumers {
			if consumer.Name == "demand" {
				return consumer.Pending + consumer.AckPending
			}
		}
	}
	s.t.Fatal("there is no consumer demand")
	return 0
}

// autoscaler stands in for KEDA. It starts or stops one worker at each step.
type autoscaler struct {
	*system
	maxWorkers int
	// demands holds every lag that it has read.
	demands map[int]bool
}

const slotsOfAWorker = 2

func (a *autoscaler) step() {
	lag := a.lag()
	a.demands[lag] = true
	switch wanted := min((lag+slotsOfAWorker-1)/slotsOfAWorker, a.maxWorkers); {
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
	// While the demand is being written or removed, it passes through the numbers in between.
	for demand := range a.demands {
		if usable := run.UsableIslands(in.Clusters()); demand > usable || !a.demands[usable] {
			t.Fatalf("the demands were %v, for a job that can use %d slots", a.demands, usable)
		}
	}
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
