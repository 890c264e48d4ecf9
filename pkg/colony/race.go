package colony

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// origin says where the tour that is racing came from.
type origin int

const (
	// fresh tours begin anywhere on the map.
	fresh origin = iota
	// offshoots keep a stretch of the best tour. They would outrun every fresh
	// tour, so the two race apart.
	offshoot
	origins
)

// race decides after each cooling cycle whether the current tour deserves a
// longer one, or should make way for a new tour. A tour's rung is the number of
// cycles that it has had. It gets another if that would likely bring it level with
// the best tour that had as many. So where the start matters more than annealing,
// as among scattered clusters, the colony tries many starts; elsewhere it anneals
// a few for long.
//
// State exposes these fields to other programs, so their names must stay.
type race struct {
	Ladders [origins]ladder `json:"ladders"`
	Origin  origin          `json:"origin"`
	Rung    int             `json:"rung"`
	// Entry is the tour's length when it reached this rung.
	Entry int64 `json:"entry"`
}

type ladder struct {
	Ants  int64  `json:"ants"`
	Rungs []rung `json:"rungs"`
}

type rung struct {
	// Best drifts up toward later results, or one lucky tour would close the rung for good.
	Best int64 `json:"best"`
	// Gain is a running mean of what the next rung has gained, over Climbers.
	Gain     float64 `json:"gain"`
	Climbers int     `json:"climbers"`
}

const (
	drift         = 0.04 // of the way from a rung's Best to a worse result
	lenience      = 0.2  // how far behind a tour may be, as a share of the next cycle's Gain
	offshootShare = 0.5  // of the ants
)

func (r *race) spent() int64 { return r.Ladders[fresh].Ants + r.Ladders[offshoot].Ants }

func (r *race) valid() bool {
	return r.Origin >= 0 && r.Origin < origins && r.Rung >= 0 && r.Rung <= len(r.Ladders[r.Origin].Rungs)
}

// judge records how a cycle ended, and reports whether the tour should climb.
func (r *race) judge(length int64, random *repeatable.Random) bool {
	const memory = 16
	l := &r.Ladders[r.Origin]
	if r.Rung > 0 {
		below := &l.Rungs[r.Rung-1]
		below.Climbers++
		below.Gain += (float64(max(0, r.Entry-length)) - below.Gain) / float64(min(below.Climbers, memory))
	}
	if r.Rung == len(l.Rungs) {
		l.Rungs = append(l.Rungs, rung{Best: length})
	}
	here := &l.Rungs[r.Rung]
	behind := length - here.Best
	here.Best = min(here.Best+int64(float64(float64(behind)*drift)+random.Float()), length)
	untried := here.Climbers == 0 && (r.Rung == 0 || length < r.Entry)
	return untried || behind < 0 || float64(behind) < lenience*here.Gain*random.Exponential()
}

func (r *race) climb(length int64) { r.Rung, r.Entry = r.Rung+1, length }

// restart picks the origin of the next tour.
func (r *race) restart() origin {
	r.Rung, r.Origin = 0, fresh
	if float64(r.Ladders[offshoot].Ants) < offshootShare*float64(r.spent()) {
		r.Origin = offshoot
	}
	return r.Origin
}
