package coordinator

import (
	"context"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Stats describe the system. What the coordinator does not know is nil or 0: all of it
// without a connection, and Jobs and Work on standby or until it has read the jobs.
type Stats struct {
	Leading bool
	Jobs    map[transport.State]int
	Work    *Work
	Fleet   *Fleet
	// StoreRoom is what is left for new jobs, of StoreCapacity, in bytes.
	StoreRoom     *int64
	StoreCapacity int64
}

// Work is what the unfinished jobs ask for.
type Work struct {
	// Tasks wait for a slot or run.
	Tasks int
	// Demand is the number of slots that the jobs could use. Tasks cannot tell
	// that, since jobs are admitted only to slots that exist.
	Demand int64
}

// Fleet sums up the live workers.
type Fleet struct {
	Workers, Slots, Busy int
	AntsPerSecond        float64
	// OtherWorkers are of another release. They count in none of the above.
	OtherWorkers int
}

// Stats returns the current figures.
func (c *Coordinator) Stats() Stats {
	catalog, scheduler := c.catalog.Load(), c.scheduler.Load()
	stats := Stats{Leading: catalog != nil}
	if !c.conn.Connected() {
		return stats
	}
	if catalog != nil {
		stats.Jobs = catalog.countJobs()
	}
	if demand := scheduler.knownDemand(); demand != nil {
		stats.Work = &Work{Tasks: scheduler.pool.tasks(), Demand: *demand}
	}
	store := c.store.Load()
	stats.Fleet, stats.StoreRoom, stats.StoreCapacity = c.roster.fleet(), store.room(), store.Capacity
	return stats
}

// Retries counts the tasks that this process has queued again after a failure.
func (c *Coordinator) Retries() int64 { return c.retries.Load() }

// Demand asks whichever coordinator leads for its Work.Demand, so all give one answer.
func (c *Coordinator) Demand(ctx context.Context) (slots int64, known bool) {
	leader, err := wire.Ask[claim](ctx, c.conn, wire.Leader, claim{}, leaderWait)
	if err != nil || leader.Demand == nil {
		return 0, false
	}
	return *leader.Demand, true
}

// fleet returns nil until the workers have had time to answer the roll call.
func (r *roster) fleet() *Fleet {
	select {
	case <-r.complete:
	default:
		return nil
	}
	var fleet Fleet
	r.each(func(w transport.Worker) {
		if w.Protocol != wire.Protocol {
			fleet.OtherWorkers++
			return
		}
		fleet.Workers++
		fleet.Slots += w.Slots
		fleet.Busy += w.Busy
		fleet.AntsPerSecond += w.AntsPerSecond
	})
	return &fleet
}
