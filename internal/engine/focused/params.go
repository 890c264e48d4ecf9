package focused

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/pheromone"
)

// DefaultRates are those of the focused ants.
var DefaultRates = pheromone.Rates{Beta: 0.4, Rho: 0.4, Xi: 0, Q0: 0}

// The depths of search.
var (
	// Where there are nodes to choose from, chains through fixed ones pay only on the first tour.
	choosing = depth{
		neighbours: 8, perQuadrant: 1, firstReaches: []int{300},
		warmth: 1, bridgeHops: 2, firstPrice: 0.03, firstShare: 0.012, lastShare: 0.55,
	}
	// Where only the order counts, chains undo most of what an ant does, so its bridges
	// must be wide. They also find by themselves what annealing would.
	orderOnly = depth{
		neighbours: 10, perQuadrant: 2, firstReaches: []int{10, 150}, quickReach: 20, antReach: 70, reachGrowth: 200,
		warmth: 0.1, bridgeHops: 8, firstPrice: 0.12, firstShare: 0.06, lastShare: 1,
	}
	// Without reversals far fewer moves are possible, so each needs more candidates.
	oneWay = depth{
		neighbours: mostNeighbours, perQuadrant: 1, firstReaches: []int{0},
		warmth: 1, bridgeHops: 2, firstPrice: 0.02, firstShare: 0.03, lastShare: 0.7,
	}
)

const (
	mostNeighbours = 20
	// The reach of an ant grows to longestReach, or in a population to breedingReach.
	longestReach, breedingReach = 2000, 300
	// chainStepsPerAnt converts the work of local search by chains, which varies too
	// much for all ants to count alike.
	chainStepsPerAnt = 50
)

// Jumps are edges of more than shortestJump typical ones, in tours of jumpsFrom clusters
// or more. One in clustersPerJump is rearranged at most, in sets of fewestJumps to mostJumps.
const (
	shortestJump, jumpsFrom, clustersPerJump = 6, 500, 16
	fewestJumps, mostJumps, jumpReach        = 32, 512, 200
)

// Ants.
const (
	// An ant that gathers takes up to gatherWidth neighbours of each cluster.
	gatherWidth = 7
	// A walk makes up to this many new edges, in up to maxSteps steps.
	shortWalkEdges, longWalkEdges, maxSteps = 8, 26, 64
	// One ant in longEdgeOneIn starts at the longest of longEdgeDraws more edges.
	longEdgeOneIn, longEdgeDraws = 5, 8
	// mostRebuilt is about the most clusters that an ant takes out at once.
	mostRebuilt = 80
	// The levels to which a trail tends when it is rewarded and when it is worn,
	// relative to the initial one.
	rewardedLevel, wornLevel = 8, 0.2
)

// priors weigh the kinds' shares of the work, for the gains that a single ant
// does not show: a long walk opens the way for later ones.
var priors = [antKinds]float64{shortWalk: 0.12, longWalk: 1, bridge: 0.2, rebuild: 0.4, gather: 0.3}

// The mix of ants.
const (
	// antsPerUpdate is short, since a slow kind of ant is known only once it is sent.
	antsPerUpdate = 64
	// antOverhead is added to each ant's steps of work.
	antOverhead = 2
	// largestGain, in typical edges, is the most that one ant is credited with.
	largestGain = 3
	// leastYield keeps some work for a kind that has lately gained nothing.
	leastYield = 0.03
	// Once it has counted mixMemory ants, the mix keeps the share mixFading of its counts.
	mixMemory, mixFading = 20_000, 0.8
)

// temperatures are in typical edges.
type temperatures struct {
	first, growth    float64 // where the cycles of the race begin
	hottest, coldest float64 // the range of the last cycle
}

// Asymmetric costs often come from scheduling, where tours differ by far less
// than an edge, so their cycles begin cooler.
var (
	symmetricHeat  = temperatures{first: 0.5, growth: 1.2, hottest: 1, coldest: 0.1}
	asymmetricHeat = temperatures{first: 0.04, growth: 1.3, hottest: 0.5, coldest: 0.02}
)

// Annealing.
const (
	cycleCooling = 6.0 // the ratio of a cycle's first temperature to its last
	// outlier times the median is the most that an edge adds to the typical one.
	outlier = 50
	// absorbCooled is how far a cycle must have cooled before the current tour has
	// parts that are worth the cost of edge assembly.
	absorbCooled = 0.6
	// At evenShareAt clusters the race gets half of a known budget. It is left out
	// if that is less than shortestRace ants for each cluster.
	evenShareAt, shortestRace = 2000, 40
)

// Where breeding fails, the start decides most, so the race tries many more.
var (
	patient = raceRules{firstCycle: 2, growth: 2.5, lenience: 0.2, insertionOneIn: 4, finalists: 8, alike: 0.7}
	brisk   = raceRules{firstCycle: 0.35, growth: 1.6, lenience: 0.1, insertionOneIn: 10, finalists: 20, alike: 0.8}
)

// Restarts.
const (
	// maxRacingClusters is the size beyond which a new tour cannot catch up.
	maxRacingClusters = 2500

	drift         = 0.04 // of the way from a standing's Best to a worse result
	gainMemory    = 16   // the tours over which a standing's Gain is a mean
	offshootShare = 0.5  // of the ants

	// An offshoot begins with a stretch of the best tour, by the chance fromBest, or
	// else of a finalist. By the chance withMate it goes on as another finalist does.
	fromBest, withMate = 0.3, 0.7
)

// Breeding. A round's progress runs from 0 to 1.
const (
	// A colony holds at most mostTours, with at most mostVisits stops in all.
	mostTours, mostVisits = 1000, 4_000_000
	// stepsPerAnt converts the crossover's work, and newTourAnts each node of a new
	// tour, since effort is counted in ants. Each reachPerNode of its chains count as a node more.
	stepsPerAnt, newTourAnts, reachPerNode = 6000.0, 0.05, 5

	// Children grow with a power of the progress. Large ones soon end a small population's variety, so
	// up to fewTours the power is latestPower. It falls by one each time that the tours double, to earliestPower.
	fewTours, latestPower, earliestPower = 40, 4, 2

	// Good parts spread slowly among islands, so a population that they share begins with
	// sharedPrice of the price, which then falls faster, and with children sharedGrowth times as large.
	sharedPrice, sharedGrowth = 0.65, 1.6

	// From antsFrom on, ants get a share of the effort. They find the
	// edges that no tour has, and crossing spreads those.
	antsFrom = 0.1
	// Up to smallUpTo clusters they get as much as the crossover, at antHeat. Both fall
	// from there.
	smallUpTo, antHeat          = 200, 0.12
	leastAntShare, leastAntHeat = 0.1, 0.025
	// From absorbFrom on, the best tour takes what it can from one donor in absorbEvery.
	absorbFrom, absorbEvery = 0.45, 10
	// Polishing anneals the best tour between two low temperatures.
	polishHeat, polishCold = 0.24, 0.07
	// passesWithoutGain end the combining of a portfolio's tours. Edge assembly
	// tries other children in each.
	passesWithoutGain = 3
)

// Snapshots, where islands exchange them.
const (
	// A colony keeps leastSnapshot bytes of its trails, and one more for so many ants.
	leastSnapshot, antsPerOwnByte = 1024, 8
	// Dead ends come up again the more often, the more of its tours it keeps. So for each
	// ant, it keeps a byte of them for so many tours.
	toursPerDeadEndByte = 10
	// A parcel gets one part in sentShare of each.
	sentShare = 8
)
