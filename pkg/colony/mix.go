package colony

import "github.com/myrmex-gtsp/myrmex/internal/search/repeatable"

// mix learns how many ants of each kind to send. Each kind gets a share of the
// work that follows what it has lately gained for its work.
type mix [antKinds]struct {
	Ants float64 `json:"ants"`
	Work float64 `json:"work"`
	Gain float64 `json:"gain"`
	// Share is the chance that the next ant is of this kind.
	Share float64 `json:"share"`
}

// priors weigh the kinds' shares of the work, for the gains that a single ant
// does not show: a long walk opens the way for later ones.
var priors = [antKinds]float64{shortWalk: 0.12, longWalk: 1, bridge: 0.2, rebuild: 0.4, gather: 0.3}

func (m *mix) draw(random *repeatable.Random) antKind {
	left := random.Float()
	for kind := range antKinds {
		if left -= m[kind].Share; left < 0 {
			return kind
		}
	}
	return shortWalk
}

// record notes an ant's work and the change it made, in typical edges.
func (m *mix) record(kind antKind, work int, change float64) {
	const overhead, largestGain = 2, 3
	m[kind].Ants++
	m[kind].Work += float64(work + overhead)
	m[kind].Gain += min(max(0, -change), largestGain)
}

// antsPerLesson is short, since a slow kind of ant is known only once it is sent.
const antsPerLesson = 64

// learn sets the shares, and forgets a little once it knows enough.
func (m *mix) learn() {
	const leastYield, memory, fading = 0.03, 20_000, 0.8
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
		if k.Share /= total; ants > memory {
			k.Ants, k.Work, k.Gain = k.Ants*fading, k.Work*fading, k.Gain*fading
		}
	}
}
