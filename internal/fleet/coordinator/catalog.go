package coordinator

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	// sweepInterval is the least time between sweeps. A large store is swept
	// less often, so that sweeping stays 5% of the time.
	sweepInterval = 5 * time.Second
	// orphanAge is how long a submission may take from its first upload.
	orphanAge = time.Hour
	// orphanAgeWhenFull is short, since all that fills the store may be left from a
	// refused upload, or from jobs whose deletion this leader did not see. It is
	// longer than a client retries one write.
	orphanAgeWhenFull = time.Minute
	// trimsAtOnce bounds the records whose earlier values are deleted each second,
	// unless they have manyValues.
	trimsAtOnce, manyValues = 32, 8
)

// catalog knows every job and campaign, to count them and to sweep away what
// none of them needs.
type catalog struct {
	*Coordinator
	// released holds the blobs of deleted records, with the time of the record's
	// first known value. They need not wait for orphanAge, unless they were renewed
	// after that, for another job.
	released map[string]time.Time
	// untrimmed counts the earlier values that are still stored, by key.
	untrimmed map[string]int
	caughtUp  atomic.Bool

	mu      sync.Mutex
	records map[string]record // by key
}

// record is the part of a job or a campaign that the catalog needs.
type record struct {
	State      transport.State `json:"state"`
	Cancelling bool            `json:"cancelling"`
	Campaign   string          `json:"campaign"`
	Submitted  time.Time       `json:"submitted"`
	Finished   time.Time       `json:"finished"`
	Input      transport.Input `json:"input"`
	WarmStart  string          `json:"warm_start"`
	Attachment string          `json:"attachment"`
	Claim      string          `json:"claim"`

	created    time.Time // when its first known value was written
	written    time.Time
	revision   uint64
	unreadable bool
	// mentioned holds what look like blobs' names in an unreadable record, which
	// a later release may have written.
	mentioned []string
}

func (r record) blobs() []string {
	return append([]string{r.Input.Instance, r.Input.Attachment, r.WarmStart, r.Attachment, r.Claim}, r.mentioned...)
}

func newCatalog(c *Coordinator) *catalog {
	return &catalog{Coordinator: c, released: map[string]time.Time{}, untrimmed: map[string]int{}, records: map[string]record{}}
}

// run sweeps only right after it has caught up with the records.
func (c *catalog) run(ctx context.Context) error {
	next, failing := time.Now().Add(sweepInterval), false
	return c.conn.FollowAll(ctx, c.note, func() error {
		c.caughtUp.Store(true)
		err := errors.Join(c.trim(ctx), c.conn.Tidy(ctx, wire.BlobStream))
		if began := time.Now(); began.After(next) {
			err = errors.Join(err, c.sweep(ctx, began))
			next = time.Now().Add(min(max(sweepInterval, 20*time.Since(began)), 60*sweepInterval))
		}
		if err != nil && !failing {
			c.warn(ctx, "the sweep did not finish", "error", err)
		}
		failing = err != nil
		return nil
	})
}

func (c *catalog) note(entry wire.Entry) error {
	r, err := wire.Decode[record](entry)
	r.created, r.written, r.revision = entry.Time, entry.Time, entry.Revision
	if err != nil {
		r.State, r.unreadable, r.mentioned = "", true, wire.BlobNamesIn(entry.Raw)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if earlier, known := c.records[entry.Key]; known {
		r.created = earlier.created
		c.untrimmed[entry.Key]++
	}
	c.records[entry.Key] = r
	return nil
}

// trim deletes the earlier values of records.
func (c *catalog) trim(ctx context.Context) error {
	trimmed := 0
	for key, values := range c.untrimmed {
		trimmed++
		if trimmed > trimsAtOnce && values < manyValues {
			continue
		}
		if r, known := c.records[key]; known {
			if err := c.conn.Trim(ctx, wire.Jobs, key, wire.Stamp{Revision: r.revision, First: r.revision}); err != nil {
				return err
			}
		}
		delete(c.untrimmed, key)
	}
	return nil
}

func (c *catalog) lookUp(key string) (r record, known bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	r, known = c.records[key]
	return r, known
}

// countJobs returns nil until all records have been read.
func (c *catalog) countJobs() map[transport.State]int {
	if !c.caughtUp.Load() {
		return nil
	}
	counts := map[transport.State]int{transport.Queued: 0, transport.Running: 0, transport.Done: 0, transport.Cancelled: 0, transport.Failed: 0}
	c.mu.Lock()
	defer c.mu.Unlock()
	for key, r := range c.records {
		if _, known := counts[r.State]; known && !strings.HasPrefix(key, wire.Campaigns) {
			counts[r.State]++
		}
	}
	return counts
}

// sweep deletes what nobody needs as of now. Only this goroutine changes
// records, so it reads them without the lock.
func (c *catalog) sweep(ctx context.Context, now time.Time) error {
	orphaned := now.Add(-orphanAge)
	expireErr := c.expire(ctx, now)
	if err := c.forgetDeleted(ctx, orphaned); err != nil {
		return err
	}
	jobs := make(map[string]record, len(c.records))
	for key, r := range c.records {
		_, id, _ := strings.Cut(key, ".")
		jobs[id] = r
	}
	errs := []error{expireErr, c.conn.Tidy(ctx, wire.ResultStream)}
	for _, stream := range []wire.Stream{wire.ScratchStream, wire.EpochStream, wire.ResultStream} {
		errs = append(errs, c.sweepJobData(ctx, stream, jobs))
	}
	if c.lacksRoom(now) {
		orphaned = now.Add(-orphanAgeWhenFull)
	}
	return errors.Join(append(errs, c.sweepBlobs(ctx, orphaned))...)
}

// expire deletes the jobs and campaigns that ended longer ago than they are retained.
func (c *catalog) expire(ctx context.Context, now time.Time) error {
	if c.cfg.Retain == 0 {
		return nil
	}
	for key, r := range c.records {
		if r.Campaign != "" || !r.State.Final() || now.Sub(cmp.Or(r.Finished, r.written)) < c.cfg.Retain {
			continue
		}
		_, id, _ := strings.Cut(key, ".")
		if err := c.client.Delete(ctx, id); err == nil {
			c.log.Info("deleted after --retain", "job", id)
		} else if wire.Unavailable(err) {
			return err
		}
	}
	return nil
}

// forgetDeleted also deletes the runs whose campaign was never completed.
func (c *catalog) forgetDeleted(ctx context.Context, orphaned time.Time) error {
	keys, err := c.conn.Keys(ctx, wire.Jobs, ">")
	if err != nil {
		return err
	}
	unlisted := maps.Clone(c.records)
	for _, key := range keys {
		r := c.records[key]
		parent := c.records[wire.Key(wire.Campaigns, r.Campaign)]
		if r.Campaign == "" || parent.unreadable || parent.Submitted.Equal(r.Submitted) || r.written.After(orphaned) {
			delete(unlisted, key)
		} else if err := c.conn.Remove(ctx, wire.Jobs, key); err != nil {
			return err
		}
	}
	for key, r := range unlisted {
		if gone, err := c.gone(ctx, key); err != nil {
			return err
		} else if !gone {
			continue
		}
		for _, name := range r.blobs() {
			if r.created.After(c.released[name]) {
				c.released[name] = r.created
			}
		}
		c.mu.Lock()
		delete(c.records, key)
		c.mu.Unlock()
	}
	return nil
}

// gone asks the stream's leader, since nothing is deleted on a listing's word.
func (c *catalog) gone(ctx context.Context, key string) (bool, error) {
	switch _, err := c.conn.Get(ctx, wire.Jobs, key); {
	case errors.Is(err, wire.ErrNotFound):
		return true, nil
	case errors.Is(err, wire.ErrUnreadable):
		return false, nil
	default:
		return false, err
	}
}

// sweepJobData clears what deleted jobs have left in a stream, and what late
// workers have written for jobs that had ended.
func (c *catalog) sweepJobData(ctx context.Context, stream wire.Stream, jobs map[string]record) error {
	owners, err := c.conn.Owners(ctx, stream)
	for _, id := range owners {
		job, known := jobs[id]
		obsolete := job.State.Final() && stream != wire.ResultStream
		if !known && err == nil && wire.ValidID(id) {
			obsolete, err = c.gone(ctx, wire.Key("*", id))
		}
		if obsolete && err == nil {
			err = c.conn.Clear(ctx, stream, id)
		}
	}
	return err
}

func (c *catalog) sweepBlobs(ctx context.Context, orphaned time.Time) error {
	needed := map[string]bool{}
	for _, r := range c.records {
		for _, name := range r.blobs() {
			needed[name] = true
		}
	}
	names, err := c.conn.Owners(ctx, wire.BlobStream)
	for _, name := range names {
		unusedSince := orphaned
		if released := c.released[name]; released.After(orphaned) {
			unusedSince = released
		}
		if !needed[name] && err == nil {
			err = c.conn.SweepBlob(ctx, name, unusedSince)
		}
	}
	maps.DeleteFunc(c.released, func(_ string, at time.Time) bool { return at.Before(orphaned) })
	return err
}
