package run

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/cross"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// drawing is one division of the shared tour into regions. Each island searches its
// region's piece as a problem of its own, for one epoch or several.
type drawing struct {
	// Number counts the drawings from 1.
	Number  int        `json:"number"`
	Regions int        `json:"regions"`
	Base    graph.Tour `json:"base"` // the tour that was divided
	// Start is the run's ants at that time, in Round, which was Polishing or not.
	Start     int64 `json:"start"`
	Round     int   `json:"round"`
	Polishing bool  `json:"polishing,omitempty"`
}

// sharesTour reports whether the islands work on one tour between them.
func (r *Run) sharesTour() bool { return r.settings.Topology == Regions && r.Islands() > 1 }

func (r *Run) polishing() bool { return r.Round.Tours > 0 && r.Round.Progress >= engine.PolishFrom }

func (r *Run) hasPopulation() bool { return r.Round.Tours > 0 && !r.polishing() }

// annealingRegions returns into how many a shared tour is divided for annealing.
// Further islands share a region, and the best result in each is kept.
func (r *Run) annealingRegions() int {
	if !r.sharesTour() {
		return 1
	}
	return min(r.Islands(), max(2, r.graph.Clusters()/leastRegion))
}

// breedingRegions returns the same for breeding, where the islands of a region have
// one population between them. One population of whole tours is the better use of the
// time, for as long as those are small enough to breed and to send.
func (r *Run) breedingRegions() int {
	if !r.sharesTour() || !r.isHuge() {
		return 1
	}
	return min(r.Islands(), r.graph.Clusters()/leastBredRegion)
}

// isHuge reports whether no island should prepare the whole instance.
func (r *Run) isHuge() bool {
	return r.graph.Clusters() >= dividedFrom && construct.CanRebuild(r.graph)
}

// regionsDue returns the number in the next epoch.
func (r *Run) regionsDue() int {
	if r.hasPopulation() {
		return r.breedingRegions()
	}
	return r.annealingRegions()
}

// drawingIsDue reports whether the next epoch needs new borders.
func (r *Run) drawingIsDue() bool {
	d := r.Drawing
	return r.regionsDue() > 1 && (d.Regions != r.regionsDue() || d.Round != r.Round.Number || d.Polishing != r.polishing() || r.antsInDrawing() <= 0)
}

// antsInDrawing returns how many are left before the borders should move. Nothing
// changes across a border, but preparing a region takes about two of its iterations.
// So a large one, with little border, is kept for long, and a population's is never moved.
func (r *Run) antsInDrawing() int64 {
	length, left := r.Round.End-r.Round.Start, r.Round.End-r.planned()
	switch {
	case r.hasPopulation() || r.regionsDue() == 1:
		return math.MaxInt64
	case r.Drawing.Number == 1 && r.isHuge(): // its borders keep edges of the sketch
		return r.Drawing.Start + 1 - r.planned()
	case r.polishing():
		length = int64((1 - engine.PolishFrom) * float64(length))
	case r.Round.Last: // a border keeps the edges of a hot tour, so the last drawings are short
		left = cmp.Or(r.horizon(), math.MaxInt64/2)
		length = r.planned() + left - r.Drawing.Start
		length += length / 4
	}
	size := int64(r.graph.Clusters() / r.regionsDue())
	ants := max(int64(math.Sqrt(float64(size))/borderPatience)*size, r.traits.ShortestEpoch)
	ants = max(min(ants, length/2), leastDrawingIterations*size)
	if rest := r.Drawing.Start + ants - r.planned(); left-max(rest, 0) > ants/2 {
		return rest
	}
	return math.MaxInt64
}

func (r *Run) draw() {
	base := r.Current
	if base == nil || r.Round.Tours > 0 || r.Drawing.Round != r.Round.Number && r.Drawing.Number > 0 {
		base = r.Best
	}
	r.Drawing = drawing{
		Number: r.Drawing.Number + 1, Regions: r.regionsDue(), Base: base, Start: r.planned(), Round: r.Round.Number, Polishing: r.polishing(),
	}
	r.regions, r.Current = nil, nil
}

// regions are a drawing's pieces.
type regions struct {
	graph   *graph.Graph
	pieces  []graph.Piece
	encoded [][]byte
	parts   []*graph.Part // each nil until it is needed
}

func (r *Run) drawn() *regions {
	if r.regions == nil {
		d, borders := r.Drawing, repeatable.NewRandom(r.settings.Seed, -r.Drawing.Number)
		r.regions = &regions{graph: r.graph, pieces: r.graph.Cut(d.Base, d.Regions, &borders), parts: make([]*graph.Part, d.Regions)}
		for _, piece := range r.regions.pieces {
			r.regions.encoded = append(r.regions.encoded, marshal(piece))
		}
	}
	return r.regions
}

// unpack verifies what an island has made of a region, and returns it with its length.
func (d *regions) unpack(region int, data []byte) (piece graph.Piece, length int64, err error) {
	if d.parts[region] == nil {
		if d.parts[region], err = d.graph.Part(d.pieces[region]); err != nil {
			return piece, 0, err
		}
	}
	part := d.parts[region]
	tour, err := unpackOne(part.Graph, part.Start, data)
	if err != nil {
		return piece, 0, err
	}
	piece, whole := part.Piece(tour)
	if !whole { // an island can end so if it is cut short, and its region then stays as it was
		piece = d.pieces[region]
	}
	return piece, part.Length(tour), nil
}

// patch puts together the best piece of each region, and lets the global best take
// what it can from the result.
func (r *Run) patch(e *openEpoch, ants int64, elapsed time.Duration) {
	var old, changed []graph.Piece
	island := noIsland
	for region, leaders := range e.leaders {
		if len(leaders) > 0 {
			old, changed, island = append(old, r.drawn().pieces[region]), append(changed, leaders[0].piece), leaders[0].Island
		}
	}
	if changed == nil {
		return
	}
	patched, best := cross.Patch(r.graph, r.Drawing.Base, old, changed), slices.Clone(r.Best)
	if e.Breeding.Tours == 0 {
		r.Current = patched
	}
	if r.merge(best, patched) > 0 {
		r.offer(best, island, ants, elapsed)
	}
}
