package run

import (
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// openEpoch is the progress of a plan.
type openEpoch struct {
	plan
	best graph.Tour // the plan's, unpacked
	// waits counts, for each island, the values that it reads and that are yet to be
	// written. readers lists, for each island, who reads its values in the next epoch.
	waits   []int
	readers [][]int
	reports []*report // by island; nil until it has reported
	missing int
	// leaders are the best tours that were reported, or the best piece of each region.
	leaders [][]verified
}

// begin makes a plan's tasks ready as soon as what they read is written.
func (r *Run) begin(p plan) (err error) {
	islands := len(p.Reads)
	e := &openEpoch{
		plan: p, waits: make([]int, islands), readers: make([][]int, islands), reports: make([]*report, islands), missing: islands,
		leaders: make([][]verified, max(1, p.Regions)),
	}
	if p.Best != nil {
		if e.best, err = unpackOne(r.graph, nil, p.Best); err != nil {
			return err
		}
	}
	for island, reads := range p.Reads {
		for _, read := range reads {
			if before := r.find(read.TaskID); before != nil && before.reports[read.Island] == nil {
				before.readers[read.Island] = append(before.readers[read.Island], island)
				e.waits[island]++
			}
		}
		if e.waits[island] == 0 {
			r.release(e, island)
		}
	}
	r.open = append(r.open, e)
	return nil
}

// find returns a task's epoch, or nil if that is not under way.
func (r *Run) find(id TaskID) *openEpoch {
	if at := id.Epoch - r.Epoch; at >= 0 && at < len(r.open) && id.Island >= 0 && id.Island < len(r.open[at].reports) {
		return r.open[at]
	}
	return nil
}

func (r *Run) release(e *openEpoch, island int) {
	w := work{assignment: e.assignment}
	if e.Drawing > 0 {
		w.Piece = r.drawn().encoded[island%e.Regions]
	}
	r.ready = append(r.ready, Task{
		TaskID: TaskID{e.Epoch, island}, Ants: e.Ants, Divided: e.Sketch || e.Drawing > 0, Work: workFormat.encode(w), Reads: e.Reads[island],
	})
}

// Take returns the tasks that have become ready since the last call.
func (r *Run) Take() (tasks []Task) {
	tasks, r.ready = r.ready, nil
	return tasks
}

// Awaits reports whether a task's report is still wanted.
func (r *Run) Awaits(id TaskID) bool {
	e := r.find(id)
	return !r.Done() && e != nil && e.reports[id.Island] == nil
}

// Finish takes the report of a task whose values can now be read. Once an epoch has
// all its reports, it updates the global best, applies the stop rules and plans on.
// It refuses a report that is invalid, and the task must then be run again.
func (r *Run) Finish(id TaskID, data []byte, elapsed time.Duration) error {
	if !r.Awaits(id) {
		return nil
	}
	e := r.find(id)
	if err := r.receive(e, id, data); err != nil {
		return fmt.Errorf("the report of island %d: %w", id.Island, err)
	}
	for _, reader := range e.readers[id.Island] {
		next := r.open[1]
		next.waits[reader]--
		if next.waits[reader] == 0 {
			r.release(next, reader)
		}
	}
	if r.open[0].missing == 0 { // and the next is not complete, since each island reads itself
		r.judge(elapsed)
		r.StopReason = r.reasonToStop(elapsed)
		r.planAhead()
	}
	return nil
}

// Interrupt takes the report of a task that was cut short, for Halt. It skips an invalid one.
func (r *Run) Interrupt(id TaskID, data []byte) {
	if r.Awaits(id) {
		_ = r.receive(r.find(id), id, data)
	}
}

// Halt ends the run with whatever reports have come. The run has a tour afterwards,
// even if no island reported.
func (r *Run) Halt(reason StopReason, elapsed time.Duration) {
	if r.Done() {
		return
	}
	for len(r.open) > 0 && r.open[0].missing < len(r.open[0].reports) {
		r.judge(elapsed)
	}
	if r.Best == nil {
		r.offer(construct.Rough(r.graph), noIsland, r.Ants, elapsed)
	}
	r.StopReason = reason
	if reason == StopTimeLimit && r.reachedTarget() {
		r.StopReason = StopTarget
	}
}
