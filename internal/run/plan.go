package run

import "github.com/myrmex-gtsp/myrmex/internal/engine"

// plan is an epoch that has begun.
type plan struct {
	Epoch int `json:"epoch"`
	assignment
	// Reads lists what each island reads of the epoch before.
	Reads [][]Value `json:"reads"`
}

// written describes the values that an epoch leaves for the next.
type written struct {
	Islands int `json:"islands"`
	Parcels int `json:"parcels,omitempty"`
	// Round is that of the tours in the parcels, or 0 if they hold best tours.
	Round int `json:"round,omitempty"`
	// Bare says that the states hold no best tour of the whole instance.
	Bare bool `json:"bare,omitempty"`
}

// planAhead begins as many epochs as may be under way.
func (r *Run) planAhead() {
	for !r.Done() && (len(r.Plans) == 0 || r.canPlanAhead()) {
		if r.resizeIsDue() {
			r.setIslands(r.wantedIslands)
		}
		r.planRound()
		p := r.nextPlan()
		r.Plans = append(r.Plans, p)
		_ = r.begin(p) // only a stored plan can be damaged
	}
}

// canPlanAhead reports whether the next epoch can be planned without the reports of
// the one that is running. A lone island has nobody to wait for, so it need not be.
func (r *Run) canPlanAhead() bool {
	stop := r.settings.Stop
	mayStop := stop.Iterations > 0 && r.antsToLastIteration() <= 0 || stop.Stall > 0 && r.antsToStall() <= 0
	paceUnknown := r.mustLearnPace(r.scheduledAnts())
	return len(r.Plans) < epochsUnderWay && r.Islands() > 1 &&
		!mayStop && !paceUnknown && !r.roundIsOver() && !r.resizeIsDue() && !r.drawingIsDue()
}

// planned returns the ants of all epochs that have begun.
func (r *Run) planned() int64 {
	ants := r.Ants
	for _, p := range r.Plans {
		ants += p.Ants
	}
	return ants
}

func (r *Run) nextPlan() plan {
	p := plan{Epoch: r.Epoch + len(r.Plans), assignment: assignment{Goal: r.goal()}}
	if r.Best != nil {
		p.ToBeat = new(r.bestScore)
	}
	if r.sharesTour() && r.Best == nil { // the islands only build a tour to share
		p.Sketch, p.DropsBest = r.isHuge(), true
		return r.addReads(p)
	}
	if r.drawingIsDue() {
		r.draw()
	}
	p.Ants = r.epochAnts()
	p.Breeding = r.breeding(p.Ants)
	if r.Round.Last {
		p.Budget = r.coolingBudget()
	}
	together := p.Breeding.Tours > 0 && r.partners() > 1
	switch {
	case r.regionsDue() > 1:
		p.Drawing, p.Regions = r.Drawing.Number, r.Drawing.Regions
	case r.Best != nil && (together || r.Written.Bare):
		p.Best, p.DropsBest, p.DropsCurrent = r.graph.Pack(nil, r.Best), together, r.sharesTour()
	}
	switch {
	case p.Breeding.Polishes():
	case together && r.settings.Topology != Ring:
		p.Parcels = min(breedingParcels, r.partners()-1)
	case together, r.Islands() > 1 && r.settings.Topology != None && p.Drawing == 0:
		p.Parcels = 1
	}
	if p.Breeding.Tours > 0 {
		r.Round.Progress = p.Breeding.To
	}
	return r.addReads(p)
}

// addReads has each island read its own state, and a parcel of each of its sources.
// While they breed, it also reads the parcels that it wrote, which its worker still
// holds. An island that joins reads what a settled one does.
func (r *Run) addReads(p plan) plan {
	before, settled := r.Written, min(r.Written.Islands, r.Islands())
	p.Reads = make([][]Value, r.Islands())
	sources := r.sources(p, settled)
	for island := range p.Reads {
		if settled == 0 || island >= settled && r.settings.Topology == None {
			continue
		}
		guide := island % settled
		p.Reads[island] = []Value{{TaskID: TaskID{p.Epoch - 1, guide}}}
		for i, source := range sources[guide] {
			p.Reads[island] = append(p.Reads[island], Value{TaskID{p.Epoch - 1, source}, min(1+i, before.Parcels)})
		}
		if island == guide && r.dealsPopulations(p) {
			for parcel := range before.Parcels {
				p.Reads[island] = append(p.Reads[island], Value{TaskID{p.Epoch - 1, island}, 1 + parcel})
			}
		}
	}
	r.Written = written{Islands: r.Islands(), Parcels: p.Parcels, Bare: p.DropsBest || p.Drawing > 0}
	if p.Breeding.Tours > 0 && p.Breeding.To < engine.PolishFrom {
		r.Written.Round = p.Breeding.Round
	}
	return p
}
