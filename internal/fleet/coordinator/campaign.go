package coordinator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// maxIncomplete is how often a campaign's runs are read before those that are
// missing or unreadable count as failed.
const maxIncomplete = 10

// campaign is the scheduler's view of an unfinished campaign.
type campaign struct {
	record     transport.Campaign
	cancelling bool
	// loadAfter is when to try reading the runs, unless they are loaded.
	loadAfter time.Time
	loaded    bool
	// incomplete counts the readings in which runs were missing.
	incomplete int

	waiting                           []transport.Job // those that were running come first
	running, postponed, ended, failed int
}

func (c *campaign) admit() transport.Job {
	job := c.waiting[0]
	c.waiting = c.waiting[1:]
	c.running++
	return job
}

func (c *campaign) count(state transport.State) {
	c.ended++
	if state == transport.Failed {
		c.failed++
	}
}

func (c *campaign) state() transport.State {
	switch over := c.running+c.postponed+len(c.waiting) == 0; {
	case over && c.cancelling:
		return transport.Cancelled
	case over:
		return transport.Done
	case c.running == 0 && c.record.State == transport.Queued:
		return transport.Queued
	}
	return transport.Running
}

func (s *scheduler) noteCampaign(key string, record transport.Campaign) error {
	if !wire.ValidID(record.ID) || key != wire.Key(wire.Campaigns, record.ID) {
		return errMisfiled
	}
	at := slices.IndexFunc(s.campaigns, func(c *campaign) bool { return c.is(record) })
	if at < 0 {
		if !record.State.Final() {
			s.campaigns = append(s.campaigns, &campaign{record: record, cancelling: record.Cancelling})
		}
	} else if record.Cancelling {
		s.cancelCampaign(s.campaigns[at])
	}
	return nil
}

// is tells the campaign from an earlier or later one with the same id.
func (c *campaign) is(record transport.Campaign) bool {
	return record.ID == c.record.ID && record.Submitted.Equal(c.record.Submitted)
}

func (s *scheduler) cancelCampaign(c *campaign) {
	c.cancelling = true
	for _, d := range s.drivers {
		if d.campaign == c {
			d.job.cancel()
		}
	}
	s.recall()
}

func (s *scheduler) loadCampaigns(ctx context.Context) {
	for _, c := range s.campaigns {
		if c.loaded || time.Now().Before(c.loadAfter) {
			continue
		}
		runs, err := s.client.Runs(ctx, c.record.ID)
		if err == nil && len(runs) < c.record.Runs && !c.cancelling {
			c.incomplete++
			if c.incomplete < maxIncomplete {
				err = fmt.Errorf("only %d of %d are readable", len(runs), c.record.Runs)
			} else {
				c.ended, c.failed = c.record.Runs-len(runs), c.record.Runs-len(runs)
			}
		}
		if err != nil && !errors.Is(err, transport.ErrNotFound) {
			s.warn(ctx, "could not read a campaign's runs", "campaign", c.record.ID, "error", err)
			c.loadAfter = time.Now().Add(retryPause)
			continue
		}
		var queued []transport.Job
		for _, job := range runs {
			switch {
			case !job.Submitted.Equal(c.record.Submitted) || !wire.ValidID(job.ID):
			case job.State.Final():
				c.count(job.State)
			case job.State == transport.Running:
				c.waiting = append(c.waiting, job)
			default:
				queued = append(queued, job)
			}
		}
		c.waiting, c.loaded = append(c.waiting, queued...), true
	}
}

// saveCampaigns stores each change of state at once, and counts on a tick. It
// forgets the campaigns that have ended.
func (s *scheduler) saveCampaigns(ctx context.Context, ticked bool) {
	s.campaigns = slices.DeleteFunc(s.campaigns, func(c *campaign) bool {
		state := c.state()
		if !c.loaded || (state == c.record.State && (!ticked || c.ended == c.record.Ended)) {
			return false
		}
		saved, err := wire.Update(ctx, s.conn, wire.Jobs, wire.Key(wire.Campaigns, c.record.ID), func(record *transport.Campaign) bool {
			if record.State.Final() || !c.is(*record) {
				return false
			}
			record.State, record.Ended, record.Failed = state, c.ended, c.failed
			if state.Final() {
				record.Finished, record.Cancelling = time.Now(), false
			}
			return true
		})
		switch {
		case errors.Is(err, wire.ErrNotFound) || (err == nil && !c.is(saved)):
			s.cancelCampaign(c)
			return true
		case err != nil:
			s.warn(ctx, "could not save a campaign", "campaign", c.record.ID, "error", err)
			return false
		}
		c.record = saved
		if saved.State.Final() {
			s.log.Info("campaign ended", "campaign", saved.ID, "state", saved.State, "runs", saved.Ended, "failed", saved.Failed)
		}
		return saved.State.Final()
	})
}
