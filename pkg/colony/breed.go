package colony

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/assembly"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// A round breeds until polishFrom, and then anneals the best tour gently, between
// two temperatures in typical edges.
const polishFrom, polishHeat, polishCold = 0.9, 0.25, 0.07

// The rules of crossing loosen as breeding goes on, so that the tours stay
// unlike each other for as long as there is time to profit from it.
const (
	firstPrice            = 0.02 // in typical edges; it falls to 0
	firstShare, lastShare = 0.03, 0.7
	slack                 = 1 // in typical edges
)

const (
	// From antsFrom on, ants get a share of the effort. They find the edges that
	// no tour has, and crossing spreads those.
	antsFrom, antHeat = 0.3, 0.02
	// From absorbFrom on, the best tour takes what it can from one donor in absorbEvery.
	absorbFrom, absorbEvery = 0.7, 10
	// stepsPerAnt converts the crossover's work, since effort is counted in ants.
	stepsPerAnt = 6000.0
)

// breeder is a colony's epoch with a population, after Guntsch and Middendorf's
// population-based ACO. Its pheromone is the count of each edge among the tours,
// and a warning on each change that has failed.
type breeder struct {
	*focused
	tours     []measured
	counts    *assembly.Counts   // nil without pheromone
	deadEnds  *assembly.DeadEnds // likewise
	crossings int
	uncounted float64 // effort of less than an ant
}

func (c *focused) breed(ctx context.Context, withPheromone bool) error {
	if c.Clusters() < assembly.MinClusters {
		c.anneal(ctx)
		return nil
	}
	if c.progress() < polishFrom {
		b, err := c.resumeBreeding(withPheromone)
		if err != nil {
			return err
		}
		b.run(ctx)
	}
	if c.progress() >= polishFrom {
		c.polish(ctx)
	}
	return nil
}

// progress returns how far the round has come.
func (c *focused) progress() float64 {
	round := c.epoch.Breeding
	return round.From + float64((round.To-round.From)*float64(c.tally.Ants))/float64(max(1, c.epoch.Ants))
}

func (c *focused) resumeBreeding(withPheromone bool) (b *breeder, err error) {
	round := c.epoch.Breeding
	from := populationsOf(round.Round, slices.Concat([]State{*c.State}, c.epoch.Migrants))
	if c.Population == nil || c.Population.Round != round.Round {
		c.Population = &population{Round: round.Round}
	}
	b = &breeder{focused: c}
	if b.tours, err = mingle(c.Graph, from, min(round.Tours, MostTours(c.Clusters()))); err != nil || !withPheromone {
		return b, err
	}
	if b.counts, err = countEdges(c.Graph, from, b.tours); err != nil {
		return nil, err
	}
	b.deadEnds, err = poolDeadEnds(c.Graph, from)
	return b, err
}

func (b *breeder) run(ctx context.Context) {
	for size := max(2, min(b.epoch.Breeding.Tours, MostTours(b.Clusters()))); len(b.tours) < size && b.breeding(ctx); {
		b.addTour(ctx)
	}
	for b.breeding(ctx) {
		repeatable.Shuffle(&b.Random, b.tours)
		for i := 0; i < len(b.tours) && b.breeding(ctx); i++ {
			b.improve(ctx, &b.tours[i], b.tours[(i+1)%len(b.tours)])
		}
	}
	if len(b.tours) > 0 {
		slices.SortStableFunc(b.tours, func(s, t measured) int { return cmp.Compare(s.length, t.length) })
		b.merge(b.tours[0].nodes)
		b.tally.Lag = float64(1+b.tours[len(b.tours)/2].length-b.length) / b.Cooling.Unit / float64(b.Clusters())
	}
	if ctx.Err() == nil && b.progress() < polishFrom {
		repeatable.Shuffle(&b.Random, b.tours) // their places decide which of them migrate
		b.Population.store(b.Graph, b.tours)
		if b.deadEnds != nil {
			b.Population.DeadEnds = b.deadEnds.Encode()
		}
	}
}

func (b *breeder) breeding(ctx context.Context) bool {
	return b.progress() < polishFrom && !b.finished(ctx, b.epoch)
}

func (b *breeder) addTour(ctx context.Context) {
	const antsPerNode = 0.05
	nodes, err := construct.Quick(ctx, b.Neighbours, &b.Random)
	if err != nil { // ctx has ended
		return
	}
	t := b.descend(ctx, nodes)
	b.tours = append(b.tours, t)
	b.count(t, 1)
	b.spend(antsPerNode * float64(max(b.Nodes(), 3*b.Clusters())))
}

func (b *breeder) count(t measured, times int32) {
	if b.counts != nil {
		b.counts.AddTour(t.nodes, times)
	}
}

// spend counts effort as so many ants, up to the epoch's end.
func (b *breeder) spend(ants float64) {
	whole, rest := math.Modf(b.uncounted + ants)
	b.tally.Ants, b.uncounted = min(b.tally.Ants+int64(whole), b.epoch.Ants), rest
}

func (b *breeder) rules(progress float64) assembly.Rules {
	late := progress * progress * progress * progress // large children soon end a population's variety
	return assembly.Rules{
		Counts:   b.counts,
		DeadEnds: b.deadEnds,
		Price:    b.Cooling.Unit * firstPrice * (1 - progress) * (1 - progress),
		Share:    firstShare + float64((lastShare-firstShare)*late),
		Slack:    int64(slack * b.Cooling.Unit),
	}
}

// antShare returns the effort of the ants for each unit of the crossover's. A
// small instance is often a few edges from its optimum, which ants find best.
func antShare(clusters int) float64 {
	const least, evenUpTo = 0.07, 200
	ratio := min(1, evenUpTo/float64(clusters))
	return max(least, ratio*ratio)
}

// improve crosses a tour with a donor, and now and then sends ants over it.
func (b *breeder) improve(ctx context.Context, t *measured, donor measured) {
	progress, work := b.progress()/polishFrom, b.crossing().Work()
	t.length -= b.crossing().Improve(t.nodes, donor.nodes, b.rules(progress), &b.Random)
	b.crossings++
	b.tally.Variety += (b.crossing().Difference() - b.tally.Variety) / float64(b.crossings)
	if progress > absorbFrom && b.Random.Below(absorbEvery) == 0 {
		b.absorb(t.nodes)
	}
	ants := float64(b.crossing().Work()-work) / stepsPerAnt
	if b.spend(ants); progress > antsFrom {
		b.Population.Owed += float64(antShare(b.Clusters()) * ants)
	}
	if due := min(int64(b.Population.Owed), b.epoch.Ants-b.tally.Ants); due >= int64(b.Clusters())/4 {
		b.count(*t, -1)
		b.sweep(ctx, t, due, antHeat*b.Cooling.Unit)
		b.count(*t, 1)
		b.Population.Owed -= float64(due)
	}
	if t.length < b.length {
		b.merge(t.nodes)
	}
}

// polish ends a round: it anneals the best tour, too cold to lose its shape.
func (c *focused) polish(ctx context.Context) {
	c.Population = nil
	t := measured{slices.Clone(c.tour), c.length}
	for !c.finished(ctx, c.epoch) {
		heat := polishHeat * repeatable.Pow(polishCold/polishHeat, (c.progress()-polishFrom)/(1-polishFrom))
		c.sweep(ctx, &t, min(int64(c.Clusters()), c.epoch.Ants-c.tally.Ants), heat*c.Cooling.Unit)
		c.merge(t.nodes)
	}
}
