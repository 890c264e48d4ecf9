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
// longer one, or should make way for a new tour. A tour's stage is the number of
// cycles that it has had. It gets another if that would likely bring it level with
// the best tour that had as many. So where the start matters more than annealing,
// as among scattered clusters, the colony tries many starts; elsewhere it anneals
// a few for long. The names in JSON are those of the stored format.
type race struct {
	Standings [origins]standings `json:"ladders"`
	Origin    origin             `json:"origin"`
	Stage     int                `json:"rung"`
	// Entry is the tour's length when it reached this stage.
	Entry int64 `json:"entry"`
}

type standings struct {
	Ants   int64   `json:"ants"`
	Stages []stage `json:"rungs"`
}

type stage struct {
	// Best drifts up toward later results, or one lucky tour would close the stage for good.
	Best int64 `json:"best"`
	// Gain is a running mean of what the next cycle has gained for the Promoted tours.
	Gain     float64 `json:"gain"`
	Promoted int     `json:"climbers"`
}

const (
	drift         = 0.04 // of the way from a stage's Best to a worse result
	lenience      = 0.2  // how far behind a tour may be, as a share of the next cycle's Gain
	offshootShare = 0.5  // of the ants
)

func (r *race) spent() int64 { return r.Standings[fresh].Ants + r.Standings[offshoot].Ants }

func (r *race) valid() bool {
	return r.Origin >= 0 && r.Origin < origins && r.Stage >= 0 && r.Stage <= len(r.Standings[r.Origin].Stages)
}

// judge records how a cycle ended, and reports whether the tour gets another.
func (r *race) judge(length int64, random *repeatable.Random) bool {
	const memory = 16
	own := &r.Standings[r.Origin]
	if r.Stage > 0 {
		previous := &own.Stages[r.Stage-1]
		previous.Promoted++
		previous.Gain += (float64(max(0, r.Entry-length)) - previous.Gain) / float64(min(previous.Promoted, memory))
	}
	if r.Stage == len(own.Stages) {
		own.Stages = append(own.Stages, stage{Best: length})
	}
	here := &own.Stages[r.Stage]
	behind := length - here.Best
	here.Best = min(here.Best+int64(float64(float64(behind)*drift)+random.Float()), length)
	untried := here.Promoted == 0 && (r.Stage == 0 || length < r.Entry)
	return untried || behind < 0 || float64(behind) < lenience*here.Gain*random.Exponential()
}

func (r *race) promote(length int64) { r.Stage, r.Entry = r.Stage+1, length }

// restart picks the origin of the next tour.
func (r *race) restart() origin {
	r.Stage, r.Origin = 0, fresh
	if float64(r.Standings[offshoot].Ants) < offshootShare*float64(r.spent()) {
		r.Origin = offshoot
	}
	return r.Origin
}
