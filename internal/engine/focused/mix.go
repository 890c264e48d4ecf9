package focused

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// Mix learns how many ants of each kind to send. Each kind gets a share of the
// work that follows what it has lately gained for its work.
type Mix [antKinds]struct {
	Ants float64 `json:"ants"`
	Work float64 `json:"work"`
	Gain float64 `json:"gain"`
	// Share is the chance that the next ant is of this kind.
	Share float64 `json:"share"`
}

func (m *Mix) draw(random *repeatable.Random) antKind {
	left := random.Float()
	for kind := range antKinds {
		left -= m[kind].Share
		if left < 0 {
			return kind
		}
	}
	return shortWalk
}

// record notes an ant's work and the change it made, in typical edges.
func (m *Mix) record(kind antKind, work int, change float64) {
	m[kind].Ants++
	m[kind].Work += float64(work + antOverhead)
	m[kind].Gain += min(max(0, -change), largestGain)
}

// learn sets the shares, and forgets a little once it knows enough.
func (m *Mix) learn() {
	yield := func(kind int) float64 { return (m[kind].Gain + 1) / (m[kind].Work + 1000) }
	var best, total, ants float64
	for kind := range m {
		best = max(best, yield(kind))
	}
	for kind := range m {
		k := &m[kind]
		relative := yield(kind) / best
		k.Share = priors[kind] * (leastYield + float64(relative*relative)) * (k.Ants + 1) / (k.Work + 50)
		total, ants = total+k.Share, ants+k.Ants
	}
	for kind := range m {
		k := &m[kind]
		k.Share /= total
		if ants > mixMemory {
			k.Ants, k.Work, k.Gain = k.Ants*mixFading, k.Work*mixFading, k.Gain*mixFading
		}
	}
}
