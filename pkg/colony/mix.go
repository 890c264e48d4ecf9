package colony

import "github.com/myrmex-gtsp/myrmex/internal/repeatable"

// antKind is a way for an ant to change the tour.
type antKind int

const (
	walker antKind = iota
	bridger
	mender
	rebuilder
	antKinds
)

// mix learns how many ants of each kind to send from what they gain for their work.
type mix [antKinds]struct {
	Ants  float64 `json:"ants"`
	Work  float64 `json:"work"`
	Gain  float64 `json:"gain"`
	Share float64 `json:"share"`
}

var pShares = [antKinds]float64{P("walk", 1), P("bridge", 0.3), P("mend", 0), P("rebuild", 0)}
var pLearn = P("learn", 0)
var pFloor = P("floor", 0.03)

func (m *mix) draw(random *repeatable.Random) antKind {
	if m[walker].Ants == 0 {
		m.learn()
	}
	left := random.Float()
	for kind := range antKinds {
		if left -= m[kind].Share; left < 0 {
			return kind
		}
	}
	return walker
}

func (m *mix) record(kind antKind, work int, change float64) {
	m[kind].Ants++
	m[kind].Work += float64(work + 2)
	m[kind].Gain += min(max(0, -change), 3)
}

func (m *mix) learn() {
	var total, best float64
	for kind := range m {
		best = max(best, (m[kind].Gain+1)/(m[kind].Work+1000))
	}
	for kind := range m {
		k := &m[kind]
		k.Share = pShares[kind]
		if pLearn > 0 {
			k.Share *= (pFloor + repeatable.Pow((k.Gain+1)/(k.Work+1000)/best, pLearn)) * (k.Ants + 1) / (k.Work + 20)
		}
		total += k.Share
	}
	var ants float64
	for kind := range m {
		m[kind].Share /= total
		ants += m[kind].Ants
	}
	if ants > 20000 {
		for kind := range m {
			k := &m[kind]
			k.Ants, k.Work, k.Gain = k.Ants*0.8, k.Work*0.8, k.Gain*0.8
		}
	}
}
