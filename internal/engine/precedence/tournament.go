package precedence

import (
	"context"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// tournament decides which tour each cycle of cooling works on. Precedence
// leaves tours in deep valleys that annealing does not get out of, so many
// tours are begun. Each gets a short cycle. Two that have had the same number
// of cycles are merged, and the result goes on to the next round, whose cycle is
// longer. So only one tour waits in each round, and no budget need be known.
type tournament struct {
	// Round is that of the current tour, from 0.
	Round int `json:"round"`
	// Waiting has, for each round, the tour that has no rival yet, or nil.
	Waiting []graph.Tour `json:"waiting"`
	// Entrants counts the tours begun after the first.
	Entrants int `json:"entrants"`
}

// nextCycle ends a cycle of cooling, and chooses the tour for the next.
func (r *search) nextCycle(ctx context.Context) {
	r.chooseAll()
	r.offer(r.Leader)
	t, m := &r.Tournament, len(r.stops)
	if t.Round == len(t.Waiting) {
		t.Waiting = append(t.Waiting, nil)
	}
	switch rival := t.Waiting[t.Round]; {
	case t.Entrants == 0 && r.outline != nil:
		t.Entrants++
		r.Outline = &outlineTurn{Ants: outlineAnts * int64(len(r.outline.clusters))}
		if left := r.antsLeft(); left > 0 {
			r.Outline.Ants = min(max(r.Outline.Ants, left/16), 1+left/4)
		}
	case r.finalIsDue():
		r.Cooling.Final = true
		r.continueFrom(r.best)
	case m > maxTournamentClusters:
		t.Round++
		r.continueFrom(r.best)
	case rival != nil:
		t.Waiting[t.Round] = nil
		t.Round++
		r.continueFrom(r.merge(r.Leader, rival))
	default:
		t.Waiting[t.Round], t.Round = slices.Clone(r.Leader), 0
		t.Entrants++
		r.enter(ctx)
	}
	r.Cooling.restart(float64(firstCycleAnts*float64(m)) * repeatable.Pow(cycleGrowth, float64(t.Round)))
}

// finalIsDue reports whether the tournament has had its share of a known
// budget. The larger the instance, the less it finds and the smaller its share.
func (r *search) finalIsDue() bool {
	left, m := float64(r.antsLeft()), float64(len(r.stops))
	if m > maxTournamentClusters {
		return left > 0
	}
	return left > 0 && left*evenShareAt < float64(r.Cooling.Spent)*m
}

func (r *search) continueFrom(t graph.Tour) {
	r.load(t)
	r.lead()
}

// enter begins a new tour: from part of the best one, by going to near
// clusters, or by insertion in random order.
func (r *search) enter(ctx context.Context) {
	m := len(r.stops)
	switch kind := r.random.Float(); {
	case kind < nearestShare:
		if t, err := r.nearestReady(ctx, r.random, true); err == nil {
			r.descend(ctx, t)
		}
		r.steps += 30 * int64(r.nodes)
	case kind < nearestShare+offshootShare:
		r.load(r.best)
		r.scatter(m/4 + r.random.Below(m/2))
	default:
		r.scatter(m - 1)
	}
	r.improve()
	r.commit()
	r.lead()
}

// chooseAll gives the leader the best nodes for its order.
func (r *search) chooseAll() {
	if !r.choices {
		return
	}
	r.load(r.Leader)
	r.chooseEverywhere()
	r.improve()
	r.commit()
	r.lead()
}
