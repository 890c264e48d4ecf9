package dashboard

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/ui/report"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// unfinishedRunsLife is a little less than the time between a page's refreshes.
	unfinishedRunsLife = 900 * time.Millisecond
	finalRunsLife      = time.Minute
)

// campaignRuns holds a campaign's jobs, and the rows of its table.
type campaignRuns struct {
	jobs []transport.Job
	rows []campaign.Row
	// report compares their settings, when it is first asked to.
	report func() report.Report
}

// runCache spares NATS from reading thousands of runs for each request of each
// open page.
type runCache struct {
	client *transport.Client

	mu      sync.Mutex
	entries map[runsKey]*runsEntry
}

// runsKey changes when a campaign ends, or is deleted and submitted again.
type runsKey struct {
	id        string
	submitted int64
	final     bool
}

type runsEntry struct {
	read    func() (campaignRuns, error)
	expires time.Time // zero until the read has ended
}

// of returns the runs of c. The caller must not change them.
func (rc *runCache) of(ctx context.Context, c transport.Campaign) (campaignRuns, error) {
	key := runsKey{c.ID, c.Submitted.UnixNano(), c.State.Final()}
	rc.mu.Lock()
	maps.DeleteFunc(rc.entries, func(_ runsKey, e *runsEntry) bool { return !e.expires.IsZero() && time.Since(e.expires) >= 0 })
	entry := rc.entries[key]
	if entry == nil {
		entry = &runsEntry{}
		entry.read = sync.OnceValues(func() (campaignRuns, error) { return rc.fill(ctx, entry, c) })
		rc.entries[key] = entry
	}
	rc.mu.Unlock()
	return entry.read()
}

func (rc *runCache) fill(ctx context.Context, entry *runsEntry, c transport.Campaign) (campaignRuns, error) {
	// Other requests may be waiting, so the read outlives the one that began it.
	runs, err := rc.read(context.WithoutCancel(ctx), c)
	if errors.Is(err, transport.ErrNotFound) {
		err = nil // deleted a moment ago, which must not fail a whole list
	}
	life := unfinishedRunsLife
	if c.State.Final() && err == nil {
		life = finalRunsLife
	}
	rc.mu.Lock()
	defer rc.mu.Unlock()
	entry.expires = time.Now().Add(life)
	return runs, err
}

func (rc *runCache) read(ctx context.Context, c transport.Campaign) (campaignRuns, error) {
	plan, jobs, err := campaign.Fetch(ctx, rc.client, c)
	for i, row := range plan.Pending() {
		if jobs[i].State.Final() {
			plan.Rows[row] = plan.Rows[row].With(jobs[i])
		}
	}
	return campaignRuns{jobs, plan.Rows, sync.OnceValue(func() report.Report { return report.New(report.Table{Rows: plan.Rows}) })}, err
}
