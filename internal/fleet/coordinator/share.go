package coordinator

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// shrinkPatience is how long an elastic job keeps more islands than its share.
// An island that leaves loses its tours, which a worker's restart or a short
// job is not worth.
const shrinkPatience = 3 * time.Second

// slotShare is what a job and the scheduler tell each other of slots.
type slotShare struct {
	// wanted is the number that the job could use, and held those that it takes up
	// now. An elastic job says how many of the live ones are usable to it, and is told its share.
	elastic             bool
	wanted              int
	held, usable, share atomic.Int64
	created             time.Time
	// withinShare is when an elastic job last had no more islands than its share.
	withinShare time.Time
}

func newSlotShare(job transport.Job) *slotShare {
	s := &slotShare{elastic: isElastic(job), wanted: slotsWanted(job), created: time.Now(), withinShare: time.Now()}
	s.usable.Store(int64(s.wanted))
	s.held.Store(int64(min(max(job.Settings.Islands, 1), run.MaxIslands)))
	return s
}

func isElastic(job transport.Job) bool {
	return job.Elastic || (job.Campaign == "" && job.Settings.Islands == 0)
}

// slotsWanted returns the slots that a job could use, whatever workers are
// alive. Settings out of range are refused when the job starts.
func slotsWanted(job transport.Job) int {
	if isElastic(job) {
		return run.UsableIslands(job.Input.Clusters)
	}
	return min(max(job.Settings.Islands, 1), run.MaxIslands)
}

// shareSlots tells each elastic job how many islands to have. Single jobs with
// fixed islands take theirs first. Elastic jobs and campaigns share the rest evenly.
func (s *scheduler) shareSlots(slots int) {
	var elastic []*slotShare
	heldByCampaigns := map[*campaign]int{}
	for _, d := range s.drivers {
		switch held := int(d.slots.held.Load()); {
		case d.slots.elastic:
			elastic = append(elastic, d.slots)
		case d.campaign != nil:
			heldByCampaigns[d.campaign] += held
		default:
			slots -= held
		}
	}
	if len(elastic) == 0 {
		return
	}
	slices.SortFunc(elastic, func(a, b *slotShare) int { return a.created.Compare(b.created) })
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

// followShare lets an elastic job take up or give back islands.
func (s *search) followShare() {
	if s.islands != s.run.Islands() {
		s.islands = s.run.Islands()
		s.slots.held.Store(int64(s.islands))
		s.job.log.Info("job resized", "islands", s.run.Islands())
	}
	usable := min(s.slots.wanted, s.roster.slotsFor(s.need))
	if !s.job.Elastic || usable == 0 {
		return
	}
	if limit := s.store.Load().limits.EpochLimit(); limit > 0 && s.shelves.islandBytes > 0 {
		usable = min(usable, int(max(limit/8/s.shelves.islandBytes, 1))) // a quarter, for two epochs
	}
	s.slots.usable.Store(int64(usable))
	islands := min(usable, int(s.slots.share.Load()))
	if islands >= s.run.Islands() {
		s.slots.withinShare = time.Now()
	} else if time.Since(s.slots.withinShare) < shrinkPatience {
		islands = s.run.Islands()
	}
	s.run.Resize(islands)
}
