package coordinator

import "time"

// overheadAllowance is how much of an epoch may pass between searches and
// still be charged to a run, as the ordinary cost of an exchange.
const overheadAllowance = 100 * time.Millisecond

// clock tells how much of its time limit a job has used.
//
// Somebody waits for a single job, so its clock is the wall's. A campaign's runs
// are compared with each other, so theirs is metered: it runs only while a worker
// searches for them, and stands still in a queue or an outage.
type clock struct {
	metered bool
	// settled was used before the time since.
	settled time.Duration
	since   time.Time
	// searched is the part of that time in which some island searched, as far
	// as the reports up to lastReport tell.
	searched   time.Duration
	lastReport time.Time
}

func newClock(metered bool, used time.Duration) clock {
	return clock{metered: metered, settled: used, since: time.Now()}
}

func (c *clock) elapsed() time.Duration {
	if c.metered {
		return c.settled + c.searched
	}
	return c.settled + time.Since(c.since)
}

// charge counts a search that has just ended. Islands that searched at the same
// time are charged once.
func (c *clock) charge(search time.Duration) {
	now := time.Now()
	c.searched = max(search, c.searched+min(max(search, 0), now.Sub(c.lastReport)))
	c.lastReport = now
}

// settle ends an epoch.
func (c *clock) settle() {
	if !c.metered {
		return
	}
	if passed := time.Since(c.since); passed > c.searched && passed <= c.searched+overheadAllowance {
		c.searched = passed
	}
	*c = newClock(true, c.elapsed())
}
