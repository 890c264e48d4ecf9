package focused

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// origin says where the tour that is racing came from.
type origin int

const (
	// fresh tours begin anywhere on the map.
	fresh origin = iota
	// offshoots keep a stretch of the best tour. They would beat every fresh
	// tour, so the two kinds are compared apart.
	offshoot
	origins
)

// race decides after each cooling cycle whether the current tour gets a longer
// one, or makes way for a new tour. It gets another if that would likely bring it
// level with the best tour that had as many. So where the start matters more than
// annealing, as among scattered clusters, the colony tries many starts; elsewhere
// it anneals a few for long.
type race struct {
	Standings [origins]standings `json:"standings"`
	Origin    origin             `json:"origin"`
	// Cycle counts the cycles that the current tour has had, and Before is its
	// length after the last of them.
	Cycle  int   `json:"cycle"`
	Before int64 `json:"before"`
	Brisk  bool  `json:"brisk,omitempty"`
}

type raceRules struct {
	// The first cycle has so many iterations, and each further one is growth times as long.
	// All are rounded up.
	firstCycle, growth float64
	// lenience is how far behind a tour may be, as a share of the next cycle's Gain.
	lenience float64
	// One fresh tour in insertionOneIn is built by insertion, and the others by a walk.
	insertionOneIn int
	// There are so many finalists at most. Two that share alike of their nodes count as one.
	finalists int
	alike     float64
}

func (r *race) rules() *raceRules {
	if r.Brisk {
		return &brisk
	}
	return &patient
}

// setBrisk changes the rules, under which earlier standings mean nothing.
func (r *race) setBrisk(on bool) {
	if on != r.Brisk {
		r.Brisk, r.Cycle = on, 0
		r.Standings[fresh].Cycles, r.Standings[offshoot].Cycles = nil, nil
	}
}

// iterations returns the length of the current cycle.
func (r *race) iterations() float64 {
	return r.rules().firstCycle * repeatable.Pow(r.rules().growth, float64(r.Cycle))
}

// standings say how the tours of one origin have done after each number of cycles.
type standings struct {
	Ants   int64      `json:"ants"`
	Cycles []standing `json:"cycles"`
}

type standing struct {
	// Best drifts up toward later results. Otherwise, after one lucky tour, no
	// other would ever get a further cycle.
	Best int64 `json:"best"`
	// Gain is a running mean of what the next cycle gained for the tours that Continued.
	Gain      float64 `json:"gain"`
	Continued int     `json:"continued"`
}

func (r *race) spent() int64 { return r.Standings[fresh].Ants + r.Standings[offshoot].Ants }

func (r *race) valid() bool {
	return r.Origin >= 0 && r.Origin < origins && r.Cycle >= 0 && r.Cycle <= len(r.Standings[r.Origin].Cycles)
}

// judge records how a cycle ended, and reports whether the tour deserves another.
func (r *race) judge(length int64, random *repeatable.Random) bool {
	s := &r.Standings[r.Origin]
	if r.Cycle > 0 {
		last := &s.Cycles[r.Cycle-1]
		last.Continued++
		last.Gain += (float64(max(0, r.Before-length)) - last.Gain) / float64(min(last.Continued, gainMemory))
	}
	if r.Cycle == len(s.Cycles) {
		s.Cycles = append(s.Cycles, standing{Best: length})
	}
	here := &s.Cycles[r.Cycle]
	behind := length - here.Best
	here.Best = min(here.Best+int64(float64(float64(behind)*drift)+random.Float()), length)
	untried := here.Continued == 0 && (r.Cycle == 0 || length < r.Before)
	return untried || behind < 0 || float64(behind) < r.rules().lenience*here.Gain*random.Exponential()
}

func (r *race) goOn(length int64) { r.Cycle, r.Before = r.Cycle+1, length }

// restart picks the origin of the next tour.
func (r *race) restart() origin {
	r.Cycle, r.Origin = 0, fresh
	if float64(r.Standings[offshoot].Ants) < offshootShare*float64(r.spent()) {
		r.Origin = offshoot
	}
	return r.Origin
}
