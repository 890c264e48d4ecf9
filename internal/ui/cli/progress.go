package cli

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// hearing adds to changed a warning for each new reason that holds a job up, and the
// progress that a program gets. The batch with that id has at least so many runs, and of those some finished earlier.
func (a *app) hearing(id string, runs, earlier int, changed func(transport.Job)) func(transport.Job) {
	said := map[string]bool{}
	feed := progressFeed{Progress: terminal.Progress{Job: id, Runs: runs, Ended: earlier}, earlier: earlier, ended: map[int]bool{}}
	return func(job transport.Job) {
		if job.Waiting != "" && !job.State.Final() && !said[job.Waiting] {
			said[job.Waiting] = true
			a.console.Warn("%s is waiting: %s", job.Name, job.Waiting)
		}
		if a.console.ForProgram() && feed.add(job, time.Since(a.started)) {
			a.console.Advance(feed.Progress)
		}
		changed(job)
	}
}

// progressFeed sums up the news of a batch's jobs for a program.
type progressFeed struct {
	terminal.Progress
	earlier int
	ended   map[int]bool // by a job's index, once it has been heard of
	// instance is that of the first job. The costs of several cannot be compared.
	instance string
	several  bool
	told     time.Time
	toldCost bool
}

// add reports whether it is time to tell: at first, at the first tour, at the end, and a few times a second.
func (p *progressFeed) add(job transport.Job, elapsed time.Duration) (due bool) {
	const pause = 100 * time.Millisecond
	wasEnded := p.ended[job.Index]
	p.ended[job.Index], p.instance = job.State.Final(), cmp.Or(p.instance, job.Name)
	p.several = p.several || job.Name != p.instance
	p.Runs = max(p.Runs, p.earlier+len(p.ended))
	if job.State.Final() && !wasEnded {
		p.Ended++
	}
	if cost := job.Progress.Cost; p.several {
		p.Cost = nil
	} else if cost != nil && (p.Cost == nil || *cost <= *p.Cost) {
		p.Cost, p.Iterations = cost, job.Progress.Iterations
	}
	p.Seconds = outcome.RoundSeconds(elapsed.Seconds())
	due = time.Since(p.told) >= pause || p.Cost != nil && !p.toldCost || p.Ended == p.Runs
	if due {
		p.told, p.toldCost = time.Now(), p.Cost != nil
	}
	return due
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
