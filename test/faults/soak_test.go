//go:build unix

package faults

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testlink"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

var (
	soakSeed   = flag.Uint64("soak", 1, "the `seed` that draws the soak's faults")
	soakFaults = flag.Int("faults", 20, "the `number` of faults in the soak")
)

// soak strikes a system while its users keep it at work.
type soak struct {
	*system
	work   *workload
	random *rand.Rand
	// smallMemory is a --memory with which a worker can run only the small instance.
	smallMemory string
	struck      map[string]int
	// One more worker is beyond a link, and may crawl.
	distant      *process
	link         *testlink.Link
	stopCrawling func()
}

// outage waits for as long as a fault lasts. One in twenty outlasts the system's timeouts.
func (s *soak) outage() {
	length := time.Duration(s.random.ExpFloat64() * float64(200*time.Millisecond))
	if s.random.IntN(20) == 0 {
		length += 4 * time.Second
	}
	time.Sleep(length)
}

func (s *soak) victim() *process {
	group := [][]*process{{s.nats}, s.coordinators, s.workers}[s.random.IntN(3)]
	return group[s.random.IntN(len(group))]
}

// stop allows NATS its own exit code.
func (s *soak) stop(p *process) {
	if p == s.nats {
		p.signal(syscall.SIGTERM)
		p.wait()
	} else {
		p.terminate()
	}
}

// Each fault is undone before the next, but for the workers that come and go or are slow.
// The first worker always comes back with enough memory for every job.
var soakFaultKinds = []struct {
	name   string
	weight int
	strike func(*soak)
}{
	{"kill", 5, func(s *soak) { p := s.victim(); p.kill(); s.outage(); p.start() }},
	{"terminate", 4, func(s *soak) { p := s.victim(); s.stop(p); s.outage(); p.start() }},
	{"freeze", 4, func(s *soak) { p := s.victim(); p.signal(syscall.SIGSTOP); s.outage(); p.signal(syscall.SIGCONT) }},
	{"worker comes or goes", 4, func(s *soak) {
		if leaving := 1 + s.random.IntN(4); leaving < len(s.workers) {
			[]func(){s.workers[leaving].kill, s.workers[leaving].terminate}[s.random.IntN(2)]()
			s.workers = slices.Delete(s.workers, leaving, leaving+1)
			return
		}
		s.addWorker("--slots", fmt.Sprint(1+s.random.IntN(2)), "--memory", []string{s.smallMemory, "1GiB"}[s.random.IntN(2)])
	}},
	{"worker turns slow or quick", 2, func(s *soak) {
		if s.stopCrawling == nil {
			s.stopCrawling = s.distant.crawl()
			return
		}
		s.stopCrawling()
		s.stopCrawling = nil
	}},
	{"link changes or is cut", 2, func(s *soak) {
		s.link.Set([]testlink.Shape{{}, {Rate: 3e6, Delay: 50 * time.Millisecond}, {Rate: 0.5e6, Delay: 100 * time.Millisecond}}[s.random.IntN(3)])
		if s.random.IntN(3) == 0 {
			s.link.Cut()
		}
	}},
	{"worker loses memory", 1, func(s *soak) {
		s.workers[0].terminate()
		small := s.service("worker", "--nats", s.address, "--slots", "1", "--memory", s.smallMemory)
		s.outage()
		small.terminate()
		s.workers[0].start()
	}},
	{"uploads fill the store", 1, func(s *soak) {
		var ids []string
		for size := 4 << 20; size >= 256<<10; size /= 4 {
			accepted, refusal := s.fillStore(size)
			ids = append(ids, accepted...)
			if !errors.Is(refusal, transport.ErrStoreFull) {
				s.t.Errorf("filling the store ended with %v", refusal)
			}
		}
		s.outage()
		for _, id := range ids {
			s.work.deleted.Store(id, true)
			testrig.Check(s.t, errors.Join(s.client.Cancel(s.t.Context(), id), s.client.Delete(s.t.Context(), id)))
		}
	}},
	{"another user fills the server", 1, func(s *soak) { empty := s.fillServer(); s.outage(); empty() }},
}

func (s *soak) strike() {
	var lots []int
	for i, kind := range soakFaultKinds {
		lots = append(lots, slices.Repeat([]int{i}, kind.weight)...)
	}
	kind := soakFaultKinds[lots[s.random.IntN(len(lots))]]
	s.struck[kind.name]++
	kind.strike(s)
}

func TestSoak(t *testing.T) {
	work := newWorkload(t)
	s := &soak{system: emptySystem(t), work: work, random: rand.New(rand.NewPCG(*soakSeed, 0)), struck: map[string]int{}}
	model, epoch := run.Footprint(work.instances[len(work.instances)-1], brief)
	s.smallMemory = fmt.Sprint(model + epoch - 1)
	s.startNATS(smallStore)
	s.addCoordinator()
	s.addCoordinator()
	s.addWorker("--slots", "2")
	s.addWorker("--memory", s.smallMemory)
	s.connect()
	s.link = testlink.New(t, s.address, testlink.Shape{})
	s.distant = s.service("worker", "--nats", s.link.Address(), "--slots", "1")

	var (
		users sync.WaitGroup
		over  atomic.Bool
	)
	ctx, cancel := context.WithCancel(t.Context())
	defer users.Wait()
	defer cancel()
	for user := range uint64(4) {
		users.Go(func() {
			for random := rand.New(rand.NewPCG(*soakSeed, 1+user)); !over.Load() && !t.Failed() && ctx.Err() == nil; {
				work.use(ctx, s.client, random)
			}
		})
	}
	// Each fault waits for a sign of work, so that it falls on a system that is busy.
	tasks, began := s.overhearEpochs(1), time.Now()
	for fault := 1; fault <= *soakFaults && !t.Failed(); fault++ {
		for len(tasks) > 0 {
			<-tasks
		}
		select {
		case <-tasks:
		case <-time.After(lostAfter): // a new leader may need over a minute to free a full store
			t.Fatalf("no work was done for %v before fault %d", lostAfter, fault)
		}
		s.strike()
		if fault%100 == 0 {
			t.Logf("%d faults and %d jobs after %v", fault, work.ended.Load(), time.Since(began).Round(time.Second))
		}
	}
	over.Store(true)
	users.Wait()

	// A submission that timed out may have been stored all the same.
	left, _, err := s.client.Jobs(ctx, transport.Page{})
	testrig.Check(t, err)
	for _, job := range left {
		if _, deleted := work.deleted.Load(job.ID); deleted { // nats-server 2.15 can forget a deletion when it is killed
			t.Logf("the deleted job %s came back as %s", job.ID, job.State)
			testrig.Check(t, errors.Join(s.client.Cancel(ctx, job.ID), s.client.Delete(ctx, job.ID)))
		} else if _, err := testrig.Finish(t, s.client, job.ID); err != nil {
			t.Errorf("job %s is %s: %v", job.ID, job.State, err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.struck)) {
		t.Logf("%4d × %s", s.struck[name], name)
	}
	t.Logf("%d jobs ended, and %d of them had to give the tour of a local solve", work.ended.Load(), work.compared.Load())
	if work.compared.Load() == 0 {
		t.Error("no tour was compared")
	}
}
