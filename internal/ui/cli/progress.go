package cli

import (
	"fmt"
	"sync"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// warningOfWaits adds to changed a warning for each new reason that holds a job up.
func warningOfWaits(console *terminal.Console, changed func(transport.Job)) func(transport.Job) {
	said := map[string]bool{}
	return func(job transport.Job) {
		if job.Waiting != "" && !job.State.Final() && !said[job.Waiting] {
			said[job.Waiting] = true
			console.Warn("%s is waiting: %s", job.Name, job.Waiting)
		}
		changed(job)
	}
}

// jobProgress words the latest news of one job. It is safe for concurrent use.
type jobProgress struct {
	mu    sync.Mutex
	job   transport.Job
	heard time.Time
}

func (p *jobProgress) update(job transport.Job) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.job, p.heard = job, time.Now()
}

func (p *jobProgress) line() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.job.Waiting != "" {
		return "waiting: " + p.job.Waiting
	}
	if p.job.Started.IsZero() {
		return "queued"
	}
	progress := p.job.Progress
	elapsed := terminal.Seconds(p.job.Seconds + time.Since(p.heard).Seconds())
	if progress.Cost == nil {
		return fmt.Sprintf("%s  iteration %d  no tour yet", elapsed, progress.Iterations)
	}
	line := fmt.Sprintf("%s  iteration %d  best %s  stall %d", elapsed, progress.Iterations, terminal.Number(*progress.Cost), progress.Stall)
	if progress.StallLimit > 0 {
		line += fmt.Sprintf("/%d", progress.StallLimit)
	}
	return line
}

// runsProgress words the latest news of many jobs. It is safe for concurrent use.
type runsProgress struct {
	// earlier counts the runs that were finished before these jobs.
	earlier int

	mu     sync.Mutex
	states map[int]transport.State
	best   *float64
	since  time.Time
}

func (p *runsProgress) update(job transport.Job) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.states == nil {
		p.states, p.since = map[int]transport.State{}, time.Now()
	}
	p.states[job.Index] = job.State
	if cost := job.Progress.Cost; cost != nil && (p.best == nil || *cost < *p.best) {
		p.best = cost
	}
}

func (p *runsProgress) line() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.states == nil {
		return "queued"
	}
	counts := map[transport.State]int{}
	for _, state := range p.states {
		counts[state]++
	}
	total := p.earlier + len(p.states)
	ended := total - counts[transport.Queued] - counts[transport.Running]
	line := fmt.Sprintf("%s %d/%d runs  %d running", terminal.Bar(ended, total), ended, total, counts[transport.Running])
	if failed := counts[transport.Failed]; failed > 0 {
		line += fmt.Sprintf("  %d failed", failed)
	}
	return line + "  " + terminal.Seconds(time.Since(p.since).Seconds())
}

// lineWithBest is for runs of one instance, whose costs can be compared.
func (p *runsProgress) lineWithBest() string {
	line := p.line()
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.best == nil {
		return line
	}
	return line + "  best " + terminal.Number(*p.best)
}
