package coordinator

import (
	"cmp"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// shrinkPatience is how long an elastic job keeps more islands than its share.
// An island that leaves loses its tours, which a worker's restart or a short
// job is not worth.
const shrinkPatience = 3 * time.Second

func isElastic(job transport.Job) bool {
	return job.Elastic || (job.Campaign == "" && job.Settings.Islands == 0)
}

// slotsWanted returns the slots that a job could use, whatever workers are
// alive. Settings out of range are refused when the job starts.
func slotsWanted(job transport.Job) int {
	if isElastic(job) {
		return run.UsableIslands(job.Input.Clusters)
	}
	return min(max(job.Settings.Islands, 1), island.MaxIslands)
}

// shareSlots tells each elastic job how many islands to have. Single jobs with
// fixed islands take theirs first. Elastic jobs and campaigns share the rest evenly.
func (s *scheduler) shareSlots(slots int) {
	var elastic []*driver
	heldByCampaigns := map[*campaign]int{}
	for _, d := range s.drivers {
		switch held := int(d.held.Load()); {
		case d.elastic:
			elastic = append(elastic, d)
		case d.campaign != nil:
			heldByCampaigns[d.campaign] += held
		default:
			slots -= held
		}
	}
	if len(elastic) == 0 {
		return
	}
	slices.SortFunc(elastic, func(a, b *driver) int { return a.created.Compare(b.created) })
	var wants []int
	for _, d := range elastic {
		wants = append(wants, int(d.usable.Load()))
	}
	for _, c := range s.campaigns {
		want := heldByCampaigns[c]
		if len(c.waiting) > 0 {
			want += len(c.waiting) * slotsWanted(c.waiting[0])
		}
		wants = append(wants, want)
	}
	for i, share := range divide(slots, wants)[:len(elastic)] {
		elastic[i].share.Store(int64(max(share, 1)))
	}
}

// divide gives out total as evenly as it can, and nobody more than they want.
func divide(total int, wants []int) []int {
	modestFirst := make([]int, len(wants))
	for i := range modestFirst {
		modestFirst[i] = i
	}
	slices.SortStableFunc(modestFirst, func(a, b int) int { return cmp.Compare(wants[a], wants[b]) })
	shares := make([]int, len(wants))
	for served, i := range modestFirst {
		shares[i] = min(wants[i], max(total, 0)/(len(wants)-served))
		total -= shares[i]
	}
	return shares
}

// followShare lets an elastic job take up or give back islands, between two epochs.
func (s *search) followShare() {
	usable := min(s.wanted, s.roster.slotsFor(s.need))
	if !s.job.Elastic || usable == 0 {
		return
	}
	if limit := s.store.Load().limits.EpochLimit(); limit > 0 && s.stateBytes > 0 {
		usable = min(usable, int(max(limit/8/s.stateBytes, 1))) // a quarter, for two epochs
	}
	s.usable.Store(int64(usable))
	islands := min(usable, int(s.share.Load()))
	if islands >= s.settings.Islands {
		s.withinShare = time.Now()
	} else if time.Since(s.withinShare) < shrinkPatience {
		return
	}
	if before := s.settings.Islands; islands != before {
		s.setIslands(s.run.Resize(islands))
		if s.settings.Islands != before {
			s.log.Info("job resized", "islands", s.settings.Islands)
		}
	}
}
