package dispatch

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
)

// bench is a board with workers of one slot, on which tasks take made-up times.
type bench struct {
	*Board
	now time.Time
	// takes is how long each worker needs for 1,000 ants.
	takes   map[string]time.Duration
	running map[*Hold]time.Time
	// done is called for the first hold of each task that ends.
	done func(*Hold)
}

func newBench(takes ...time.Duration) *bench {
	b := &bench{Board: NewBoard(1), now: time.Unix(1, 0), takes: map[string]time.Duration{}, running: map[*Hold]time.Time{}, done: func(*Hold) {}}
	for i, d := range takes {
		b.takes[strconv.Itoa(i)] = d
		b.beat(strconv.Itoa(i))
	}
	return b
}

func (b *bench) beat(id string) []Ticket {
	var tickets []Ticket
	for h := range b.running {
		if h.Worker() == id {
			tickets = append(tickets, h.Ticket)
		}
	}
	return b.Hear(b.now, Worker{ID: id, Slots: 1, Memory: 100}, tickets)
}

// step lets 10 ms pass.
func (b *bench) step() {
	b.now = b.now.Add(10 * time.Millisecond)
	for _, h := range slices.SortedFunc(maps.Keys(b.running), func(a, b *Hold) int { return cmp.Compare(a.Ticket, b.Ticket) }) {
		if end, running := b.running[h]; !running || end.After(b.now) {
			continue
		}
		delete(b.running, h)
		if b.Answer(h.Ticket) != nil && !h.Task.done {
			b.done(h)
		}
		for _, stopped := range b.Done(b.now, h) {
			delete(b.running, stopped)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(b.takes)) {
		b.beat(id)
	}
	b.Tick(b.now)
	for _, h := range b.Assign(b.now) {
		b.running[h] = b.now.Add(b.takes[h.Worker()] * time.Duration(h.Task.Ants) / 1000)
	}
}

func (b *bench) add(j *Job, epoch, island int, ants int64) {
	b.Add(b.now, j, &Task{TaskID: run.TaskID{Epoch: epoch, Island: island}, Ants: ants})
}

// solve returns the time for epochs in which all islands wait for each other.
func (b *bench) solve(j *Job, islands, epochs int, ants int64) time.Duration {
	began, others := b.now, b.done
	for epoch := range epochs {
		missing := islands
		b.done = func(h *Hold) {
			if h.Job() == j {
				missing--
			} else {
				others(h)
			}
		}
		for island := range islands {
			b.add(j, epoch, island, ants)
		}
		for missing > 0 {
			b.step()
		}
	}
	return b.now.Sub(began)
}

const usual = 200 * time.Millisecond

func TestAVerySlowWorkerHoldsUpNobody(t *testing.T) {
	took := func(b *bench) time.Duration { return b.solve(b.Open("job"), 4, 40, 1000) }
	if alone, joined := took(newBench(usual, usual, usual)), took(newBench(20*usual, usual, usual, usual)); joined > alone*11/10 {
		t.Errorf("three workers take %v, and %v with a slow fourth", alone, joined)
	}
}

func TestASlowWorkerHelpsWithALongQueueAndRecovers(t *testing.T) {
	b := newBench(4*usual, usual)
	j := b.Open("job")
	if took := b.solve(j, 20, 10, 1000); took > 200*usual*9/10 || !b.byID["0"].slow() {
		t.Errorf("200 tasks took %v, at a slowness of %v", took, b.byID["0"].slowness)
	}
	b.takes["0"] = usual
	b.solve(j, 20, 1, 1000)
	if b.byID["0"].slow() {
		t.Error("the worker still counts as slow")
	}
}

func TestIslandsStayOnTheirWorkers(t *testing.T) {
	b, homes := newBench(usual, usual, usual), map[int]string{}
	j := b.Open("job")
	b.done = func(h *Hold) {
		if home, known := homes[h.Task.Island]; known && home != h.Worker() {
			t.Errorf("island %d moved from worker %s to %s", h.Task.Island, home, h.Worker())
		}
		homes[h.Task.Island] = h.Worker()
	}
	for epoch := range 6 {
		for i := range 3 {
			b.add(j, epoch, (i+epoch)%3, 1000)
		}
		for b.Tasks() > 0 {
			b.step()
		}
	}
}

func TestASmallJobGetsItsShareBesideLongEpochs(t *testing.T) {
	took := func(runs int) time.Duration {
		b := newBench(usual, usual)
		b.done = func(h *Hold) { b.add(h.Job(), h.Task.Epoch+1, 0, h.Task.Ants) }
		for range runs {
			b.add(b.Open("campaign"), 0, 0, 100_000)
		}
		b.step()
		small := b.Open("job")
		small.Awaited = true
		return b.solve(small, 2, 200, 1000)
	}
	if alone, beside := took(0), took(2); beside > 3*alone {
		t.Errorf("it takes %v alone, and %v beside a campaign", alone, beside)
	}
}

func TestOwnersShareASlotByTheTimeUsed(t *testing.T) {
	b, used := newBench(usual), map[*Job]int64{}
	b.done = func(h *Hold) {
		used[h.Job()] += h.Task.Ants
		b.add(h.Job(), h.Task.Epoch+1, 0, h.Task.Ants)
	}
	long, short := b.Open("long"), b.Open("short")
	b.add(long, 0, 0, 10_000)
	b.add(short, 0, 0, 1000)
	for range 6000 {
		b.step()
	}
	if difference := used[long] - used[short]; max(difference, -difference) > 20_000 {
		t.Errorf("long epochs got %d ants, and short ones %d", used[long], used[short])
	}
}

func TestWhatIsLostIsGivenOutAgain(t *testing.T) {
	b := newBench(time.Hour)
	b.add(b.Open("job"), 0, 0, 1000)
	first := b.Assign(b.now)[0] // and its worker never gets it
	for len(b.running) == 0 {
		b.step()
	}
	if b.Answer(first.Ticket) != nil || !slices.Equal(b.Hear(b.now, b.byID["0"].Worker, []Ticket{first.Ticket, 7}), []Ticket{first.Ticket}) {
		t.Error("the first ticket is still good, or another board's was stopped")
	}
	for vanished := 1; ; vanished++ {
		b.now = b.now.Add(2 * Silence)
		if suspect := b.Tick(b.now); len(suspect) > 0 {
			if vanished != MostVanished {
				t.Errorf("the task is suspected after %d workers", vanished)
			}
			return
		}
		if b.beat("0") == nil || len(b.Assign(b.now)) != 1 {
			t.Fatal("a worker that came back kept its old task, or got no new one")
		}
	}
}

func TestATaskGoesOnlyWhereItFits(t *testing.T) {
	b := newBench(usual)
	j := b.Open("job")
	j.Need = Footprint{Model: 100, Epoch: 50}
	for island := range 3 {
		b.add(j, 0, island, 1000)
	}
	b.Hear(b.now, Worker{ID: "large", Slots: 4, Memory: 200}, nil)
	if holds := b.Assign(b.now); len(holds) != 2 || holds[0].Worker() != "large" || holds[1].Worker() != "large" {
		t.Errorf("%d tasks were given out", len(holds))
	}
}
