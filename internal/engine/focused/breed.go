package focused

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// breeder is a colony's epoch with a population, after Guntsch and Middendorf's
// population-based ACO. Its pheromone is the count of each edge among the tours,
// and a warning on each change that has failed.
type breeder struct {
	*colony
	tours []measured
	// departed are the tours that have just left for other colonies. They remain donors
	// and are counted, since a colony's own few say little of the whole population.
	departed  []measured
	counts    *assembly.Counts   // nil without pheromone
	deadEnds  *assembly.DeadEnds // likewise
	crossings int
	// growthPower says how late in the round the children grow.
	growthPower float64
}

// breed takes the population through its part of the round, which ends with polishing.
func (c *colony) breed(ctx context.Context, withPheromone bool) error {
	if c.Clusters() < assembly.MinClusters {
		c.anneal(ctx)
		return nil
	}
	if c.progress() < engine.PolishFrom {
		b, err := c.resumeBreeding(withPheromone)
		if err != nil {
			return err
		}
		b.run(ctx)
	}
	if c.progress() >= engine.PolishFrom {
		c.polish(ctx)
	}
	return nil
}

// progress returns how far the round has come.
func (c *colony) progress() float64 {
	round := c.epoch.Breeding
	return round.From + float64((round.To-round.From)*float64(c.Ants))/float64(max(1, c.epoch.Ants))
}

func (c *colony) resumeBreeding(withPheromone bool) (b *breeder, err error) {
	round := c.epoch.Breeding
	from, err := c.populations(c.Population, c.epoch.Migrants)
	sent, sentErr := c.populations(nil, c.epoch.Sent)
	if err := cmp.Or(err, sentErr); err != nil {
		return nil, err
	}
	if c.Population == nil || c.Population.Round != round.Round {
		c.Population = &population{Round: round.Round}
	}
	doublings := repeatable.Log(float64(round.Tours*max(1, round.Partners))/fewTours) / math.Ln2
	b = &breeder{colony: c, growthPower: min(max(latestPower-doublings, earliestPower), latestPower)}
	if b.tours, err = mingle(c.Graph, from); err != nil {
		return nil, err
	}
	if b.departed, err = mingle(c.Graph, sent); err != nil {
		return nil, err
	}
	if withPheromone {
		b.counts = assembly.NewCounts(c.Graph)
		b.deadEnds, err = poolDeadEnds(c.Graph, from)
	}
	for _, t := range slices.Concat(b.tours, b.departed) {
		b.count(t, 1)
	}
	b.tours = b.tours[:min(len(b.tours), round.Tours, mostToursOf(c.Clusters()))]
	return b, err
}

// run fills the population, and then crosses each tour with another, generation
// after generation.
func (b *breeder) run(ctx context.Context) {
	for size := max(2, min(b.epoch.Breeding.Tours, mostToursOf(b.Clusters()))); len(b.tours) < size && b.breeding(ctx); {
		b.addTour(ctx)
	}
	for b.breeding(ctx) {
		repeatable.Shuffle(b.random, b.tours)
		for i := 0; i < len(b.tours) && b.breeding(ctx); i++ {
			b.improve(ctx, &b.tours[i], b.donorFor(i))
		}
	}
	b.endEpoch(ctx)
}

func (b *breeder) donorFor(i int) measured {
	if drawn := b.random.Below(len(b.tours) + len(b.departed)); drawn < len(b.departed) {
		return b.departed[drawn]
	}
	return b.tours[(i+1)%len(b.tours)]
}

// endEpoch offers the best tour, and stores the population if it has more to do.
func (b *breeder) endEpoch(ctx context.Context) {
	if len(b.tours) > 0 {
		slices.SortStableFunc(b.tours, func(s, t measured) int { return cmp.Compare(s.length, t.length) })
		b.Merge(b.tours[0].nodes)
		b.Lag = float64(1+b.tours[len(b.tours)/2].length-b.TourLength) / b.Cooling.Unit / float64(b.Clusters())
		b.LastLag = b.Lag
	}
	if ctx.Err() == nil && b.progress() < engine.PolishFrom {
		repeatable.Shuffle(b.random, b.tours) // their places decide which of them migrate
		b.divide()
	}
}

func (b *breeder) breeding(ctx context.Context) bool {
	return b.progress() < engine.PolishFrom && !b.finished(ctx)
}

func (b *breeder) addTour(ctx context.Context) {
	nodes, err := construct.Quick(ctx, b.Neighbours, b.random)
	if err != nil { // ctx has ended
		return
	}
	t := b.descend(ctx, nodes)
	b.tours = append(b.tours, t)
	b.count(t, 1)
	b.spend(newTourAnts * float64(max(b.Nodes(), 3*b.Clusters())+b.depth.quickReach*b.Clusters()/reachPerNode))
}

func (b *breeder) count(t measured, times int32) {
	if b.counts != nil {
		b.counts.AddTour(t.nodes, times)
	}
}

func (b *breeder) rules(progress float64) assembly.Rules {
	price, share := b.depth.firstPrice*(1-progress)*(1-progress), b.depth.firstShare
	if b.epoch.Breeding.Partners > 1 {
		price, share = price*sharedPrice*(1-progress), float64(share*sharedGrowth)
	}
	late := repeatable.Pow(max(progress, 1e-3), b.growthPower)
	return assembly.Rules{
		Counts:   b.counts,
		DeadEnds: b.deadEnds,
		Price:    b.Cooling.Unit * price,
		Share:    share + float64((max(b.depth.lastShare, b.smallness())-share)*late),
		Unit:     b.Cooling.Unit,
	}
}

// smallness is 1 up to smallUpTo clusters, and falls from there. A small instance is often
// a few edges from its optimum, which warm ants and large children find best.
func (b *breeder) smallness() float64 { return min(1, smallUpTo/float64(b.Clusters())) }

// improve crosses a tour with a donor, and now and then sends ants over it.
func (b *breeder) improve(ctx context.Context, t *measured, donor measured) {
	progress, work := b.progress()/engine.PolishFrom, b.crossing().Work()
	t.length -= b.crossing().Improve(t.nodes, donor.nodes, b.rules(progress), b.random)
	b.crossings++
	b.Variety += (b.crossing().Difference() - b.Variety) / float64(b.crossings)
	if progress > absorbFrom && b.random.Below(absorbEvery) == 0 {
		b.absorb(t.nodes)
	}
	ants := float64(b.crossing().Work()-work) / stepsPerAnt
	b.spend(ants)
	small := b.smallness()
	if progress > antsFrom {
		b.Population.Owed += float64(max(leastAntShare, small*small) * ants)
	}
	if due := min(int64(b.Population.Owed), b.epoch.Ants-b.Ants); due >= int64(b.Clusters())/4 {
		b.count(*t, -1)
		b.sweep(ctx, t, due, max(leastAntHeat, antHeat*small)*b.Cooling.Unit)
		b.count(*t, 1)
		b.Population.Owed -= float64(due)
	}
	if t.length < b.TourLength {
		b.Merge(t.nodes)
	}
}

// polish ends a round: it anneals the best tour, too cold to lose its shape.
func (c *colony) polish(ctx context.Context) {
	c.Population = nil
	t := measured{slices.Clone(c.Tour), c.TourLength}
	for !c.finished(ctx) {
		heat := polishHeat * repeatable.Pow(polishCold/polishHeat, (c.progress()-engine.PolishFrom)/(1-engine.PolishFrom))
		c.sweep(ctx, &t, min(int64(c.Clusters()), c.epoch.Ants-c.Ants), heat*c.Cooling.Unit)
		c.Merge(t.nodes)
	}
}
