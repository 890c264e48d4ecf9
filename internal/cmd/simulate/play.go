//go:build unix

package main

import (
	"context"
	"math"
	"slices"
	"sort"
	"strconv"
	"syscall"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/dispatch"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// machines describes what is simulated.
type machines struct {
	workers int
	// spread is how much slower than the first the last worker is, as a share.
	spread float64
	// All traffic shares NATS's one link, of so many bytes a second and this delay each way.
	link  float64
	delay time.Duration
	// message is what sending and receiving one costs the coordinator or a worker.
	message time.Duration
}

// played is the outcome of one solve.
type played struct {
	cost float64
	// clock is the simulated time. The others are processor time: of the mean worker,
	// and of the coordinator.
	clock, worker, coordinator time.Duration
	bytes                      int
}

// play is one solve. It runs the real tasks one after the other, and keeps the clock
// that they would see side by side.
type play struct {
	machines
	played
	model    *run.Model
	settings run.Settings
	run      *run.Run
	values   run.Values
	board    *dispatch.Board
	job      *dispatch.Job
	members  map[string]*member
	events   []event // the soonest last
	now      time.Duration
	err      error

	// What each worker pays once: for the instance, and for the engine's preparation.
	instanceBytes             int
	loading, setUp            time.Duration
	linkFree, coordinatorFree time.Duration // when the link and the coordinator are free
}

// member is a simulated worker with one slot.
type member struct {
	slowness         float64
	loaded, prepared bool
	holding          []dispatch.Ticket
	wrote            map[run.TaskID]bool
}

type event struct {
	at time.Duration
	do func()
}

// spent returns the processor time that f takes, so that a busy machine disturbs little.
func spent(f func()) time.Duration {
	now := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail for oneself
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	began := now()
	f()
	return now() - began
}

func simulate(encoded []byte, s run.Settings, m machines) (played, error) {
	p := &play{machines: m, settings: s, values: run.Values{}, board: dispatch.NewBoard(1), members: map[string]*member{}, instanceBytes: len(encoded), setUp: -1}
	p.loading = spent(func() {
		var in *gtsp.Instance
		if in, p.err = gtsp.Decode(encoded); p.err == nil {
			p.model = run.NewModel(in)
			p.model.Graph()
		}
	})
	if p.err != nil {
		return played{}, p.err
	}
	for i := range m.workers {
		p.members[strconv.Itoa(i)] = &member{slowness: 1 + m.spread*float64(i)/float64(max(1, m.workers-1)), wrote: map[run.TaskID]bool{}}
	}
	p.job = p.board.Open("")
	p.coordinate(p.loading, func() { p.run, p.err = p.model.New(context.Background(), s) })
	p.tick()
	for p.err == nil && !p.run.Done() {
		next := p.events[len(p.events)-1]
		p.events, p.now = p.events[:len(p.events)-1], next.at
		next.do()
	}
	if p.err != nil {
		return played{}, p.err
	}
	result, err := p.run.Result()
	p.cost, p.clock, p.worker = result.Cost, p.coordinatorFree, p.worker/time.Duration(m.workers)
	return p.played, err
}

func (p *play) at(when time.Duration, do func()) {
	place := sort.Search(len(p.events), func(i int) bool { return p.events[i].at <= when })
	p.events = slices.Insert(p.events, place, event{when, do})
}

func (p *play) time() time.Time { return time.Unix(1, 0).Add(p.now) }

func (p *play) tick() {
	for i := range p.workers {
		p.board.Hear(p.time(), dispatch.Worker{ID: strconv.Itoa(i), Slots: 1, Memory: math.MaxInt64}, p.members[strconv.Itoa(i)].holding)
	}
	p.board.Tick(p.time())
	p.assign()
	p.at(p.now+p.board.NextTick(p.time()).Sub(p.time()), p.tick)
}

// send calls arrived once so many bytes have passed the link and some one-way delays.
func (p *play) send(bytes, delays int, arrived func()) {
	p.bytes += bytes
	p.linkFree = max(p.linkFree, p.now) + time.Duration(float64(bytes)/p.link*float64(time.Second))
	p.at(p.linkFree+time.Duration(delays)*p.delay, arrived)
}

// coordinate does the coordinator's next piece of work, and then queues what is ready.
func (p *play) coordinate(more time.Duration, work func(), then ...func()) {
	took := more + spent(work)
	if p.err != nil {
		return
	}
	tasks := p.run.Take()
	took += time.Duration(len(tasks)) * p.message
	p.coordinator, p.coordinatorFree = p.coordinator+took, max(p.coordinatorFree, p.now)+took
	var ready []*dispatch.Task
	for _, t := range tasks {
		ready = append(ready, &dispatch.Task{TaskID: t.TaskID, Ants: t.Ants, Message: input{t, p.values.Read(t)}})
	}
	p.values.Prune(p.run)
	p.at(p.coordinatorFree, func() {
		for _, t := range ready {
			p.board.Add(p.time(), p.job, t)
		}
		for _, do := range then {
			do()
		}
		p.assign()
	})
}

type input struct {
	run.Task
	values [][]byte
}

// assign sends each task through NATS to its worker, which fetches what it lacks.
func (p *play) assign() {
	for _, h := range p.board.Assign(p.time()) {
		w, in := p.members[h.Worker()], h.Task.Message.(input)
		w.holding = append(w.holding, h.Ticket)
		bytes := 2 * len(in.Work)
		for i, read := range in.Reads {
			if !w.wrote[read.TaskID] {
				bytes += len(in.values[i])
			}
		}
		if !w.loaded {
			bytes += p.instanceBytes
		}
		p.send(bytes, 4, func() { p.work(h, w, in) })
	}
}

func (p *play) work(h *dispatch.Hold, w *member, in input) {
	var out run.Output
	epoch := func() { out, p.err = p.model.RunEpoch(context.Background(), p.settings, in.Task, in.values) }
	took := spent(epoch)
	if !in.Divided && p.setUp < 0 { // the workers share one model, so only this task has prepared it
		again := spent(epoch)
		took, p.setUp = again, max(0, took-again)
	}
	if !w.loaded {
		took, w.loaded = took+p.loading, true
	}
	if !in.Divided && !w.prepared {
		took, w.prepared = took+p.setUp, true
	}
	took += time.Duration(len(in.Reads)+len(out.Values)) * p.message
	took = time.Duration(float64(took) * w.slowness)
	p.worker, w.wrote[in.TaskID] = p.worker+took, true
	p.at(p.now+took, func() {
		p.send(len(slices.Concat(out.Values...))+2*len(out.Report), 4, func() { p.finish(h, w, out) })
	})
}

func (p *play) finish(h *dispatch.Hold, w *member, out run.Output) {
	w.holding = slices.DeleteFunc(w.holding, func(t dispatch.Ticket) bool { return t == h.Ticket })
	if p.board.Answer(h.Ticket) == nil {
		return
	}
	p.values[h.Task.TaskID] = out.Values
	p.coordinate(p.message, func() { p.err = p.run.Finish(h.Task.TaskID, out.Report, p.now) }, func() { p.board.Done(p.time(), h) })
}
