package coordinator

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/dispatch"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// pool is the workers' slots, while this coordinator leads. It carries the board's
// decisions to the workers, and their outcomes to the jobs.
type pool struct {
	id   string
	conn *wire.Conn

	mutex  sync.Mutex
	board  *dispatch.Board
	queues map[*dispatch.Job]*queue
	// timer fires at tickAt.
	timer  *time.Timer
	tickAt time.Time
}

// queue is one job's way to the pool.
type queue struct {
	pool *pool
	job  *dispatch.Job
	// answered is signalled when there are answers to take.
	answered chan struct{}
	answers  []answer
}

// answer is an outcome with the task that it is for. Its slot stays taken until it is settled.
type answer struct {
	*dispatch.Hold
	wire.Outcome
}

// posted is a task's Message on the board.
type posted struct {
	encoded []byte
	// volatile says that the task reads something that is only in NATS's memory.
	volatile bool
}

func newPool(conn *wire.Conn) *pool {
	return &pool{
		id: uuid.NewString(), conn: conn, board: dispatch.NewBoard(rand.Uint32()), queues: map[*dispatch.Job]*queue{}, timer: time.NewTimer(0),
	}
}

// run serves the pool until ctx ends.
func (p *pool) run(ctx context.Context, roster *roster) error {
	stop, err := wire.Listen(p.conn, wire.OutcomesFor(p.id), func(o wire.Outcome) any { p.receive(o); return nil })
	if err != nil {
		return err
	}
	defer stop()
	defer roster.forwardTo(p.hear)()
	p.conn.Announce(wire.RollCall, nil)
	for {
		select {
		case <-p.timer.C:
			p.change(p.tick)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (p *pool) tick(now time.Time) {
	p.tickAt = time.Time{}
	for _, h := range p.board.Tick(now) {
		p.deliver(h, wire.Outcome{Verdict: wire.Broken, Reason: fmt.Sprintf("%d workers took the task and never finished it", dispatch.MostVanished)})
	}
}

// change edits the board, and sends out the tasks that can then start.
func (p *pool) change(edit func(now time.Time)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := time.Now()
	edit(now)
	for _, h := range p.board.Assign(now) {
		p.conn.Announce(wire.OrdersFor(h.Worker()), wire.Order{Task: h.Task.Message.(posted).encoded, Ticket: h.Ticket, ReplyTo: p.id, Again: h.Again()})
	}
	if next := p.board.NextTick(now); p.tickAt.IsZero() || next.Before(p.tickAt) {
		p.tickAt = next
		p.timer.Reset(next.Sub(now))
	}
}

func (p *pool) stop(holds []*dispatch.Hold) {
	for _, h := range holds {
		p.conn.Announce(wire.OrdersFor(h.Worker()), wire.Order{Stop: []uint64{h.Ticket}})
	}
}

func (p *pool) hear(beat heartbeat) {
	p.change(func(now time.Time) {
		if stale := p.board.Hear(now, dispatch.Worker{ID: beat.ID, Slots: beat.Slots, Memory: beat.MemoryBudget}, beat.Tickets); stale != nil {
			p.conn.Announce(wire.OrdersFor(beat.ID), wire.Order{Stop: stale})
		}
	})
}

func (p *pool) receive(o wire.Outcome) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if h := p.board.Answer(o.Ticket); h != nil {
		p.deliver(h, o)
	}
}

func (p *pool) deliver(h *dispatch.Hold, o wire.Outcome) {
	q := p.queues[h.Job()]
	q.answers = append(q.answers, answer{h, o})
	signal(q.answered)
}

// tasks counts those that are waiting or running.
func (p *pool) tasks() int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.board.Tasks()
}

// open returns a queue for a job. A campaign's runs share that campaign's part of the slots.
func (p *pool) open(job transport.Job, need dispatch.Footprint) *queue {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	q := &queue{pool: p, job: p.board.Open(cmp.Or(job.Campaign, job.ID)), answered: make(chan struct{}, 1)}
	q.job.Need, q.job.Awaited = need, job.Campaign == ""
	p.queues[q.job] = q
	return q
}

// close stops what the workers still do for the job.
func (q *queue) close() {
	q.pool.change(func(now time.Time) {
		q.pool.stop(q.pool.board.Close(now, q.job))
		delete(q.pool.queues, q.job)
	})
}

// add queues tasks, and then frees the slot of the answer that made them ready, if any.
func (q *queue) add(tasks []*dispatch.Task, after *dispatch.Hold) {
	q.pool.change(func(now time.Time) {
		for _, t := range tasks {
			q.pool.board.Add(now, q.job, t)
		}
		if after != nil {
			q.pool.stop(q.pool.board.Done(now, after))
		}
	})
}

// dismiss frees the slot of an answer that has come after another worker's.
func (q *queue) dismiss(a answer) {
	if a.Verdict == wire.Complete { // its time is worth noting
		q.add(nil, a.Hold)
	} else {
		q.retry(a.Hold)
	}
}

func (q *queue) retry(h *dispatch.Hold) {
	q.pool.change(func(now time.Time) { q.pool.board.Retry(now, h) })
}

func (q *queue) take() (answers []answer) {
	q.pool.mutex.Lock()
	defer q.pool.mutex.Unlock()
	answers, q.answers = q.answers, nil
	return answers
}

// recall tells the workers to report what they have, and returns how many answers are due.
func (q *queue) recall() int {
	q.pool.mutex.Lock()
	defer q.pool.mutex.Unlock()
	running := q.pool.board.Recall(q.job)
	q.pool.stop(running)
	return len(running) + len(q.answers)
}
