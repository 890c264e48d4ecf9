package run

import (
	"time"
)

// leastDefaultStall is the default Δ, in iterations, unless the engine asks for more.
const leastDefaultStall = 300

// A plateau lasts at least shortestPlateau seconds of Effort. It gains less than
// leastGainPerSecond of the cost for each, and less than alwaysWorthwhile in all.
const shortestPlateau, leastGainPerSecond, alwaysWorthwhile = 4, 0.0005, 0.01

// usualIterations is about how many a large instance needs to reach one.
const usualIterations = 200

// Epochs.
const (
	// fewestEpochAnts is where the exchange starts to cost more than the search.
	fewestEpochAnts = 1000
	// slowestAnt is far more than any ant takes. A time limit that allows an epoch
	// of such ants does not shorten it, so a distant one changes no tour.
	slowestAnt = time.Millisecond
	// A round of breeding has fewestEpochs on one island, and epochsPerDoubling more
	// each time that the islands double, since a tour then needs more moves to meet
	// the others. Further epochs only make the islands wait for each other.
	fewestEpochs, epochsPerDoubling, mostEpochs = 8, 2, 40
	// epochsUnderWay is the most that have begun and are not complete.
	epochsUnderWay = 2
	// While the islands breed, the best few of their tours are crossed into the global
	// best: at least fewestMerged, and as many as have mergedVisits stops.
	fewestMerged, mergedVisits = 3, 25_000
	// From lateInRound on, each island has found parts that the others lack, and
	// lateMergedVisits are crossed.
	lateInRound, lateMergedVisits = 0.78, 600_000
)

// Topologies.
const (
	// regionsFrom is the number of clusters from which Auto divides the tour, if
	// they lie on a map. Smaller tours gain more from fresh starts.
	regionsFrom = 2500
	// fullMigrants bounds what an island reads under Full, so that traffic
	// grows with the number of islands and not with its square.
	fullMigrants = 3
	// breedingParcels is the number of other islands to which each sends an equal share
	// of its tours.
	breedingParcels = 2
	// mostParcels bounds what a task that has come over a network may ask for.
	mostParcels = 8
	// An instance can use an island for every clustersPerIsland, or else a few.
	clustersPerIsland, fewestUsableIslands = 20, 4
)

// Regions.
const (
	// leastRegion is the fewest clusters worth annealing apart: smaller regions are
	// mostly border, and their changes conflict.
	leastRegion = 250
	// From dividedFrom clusters, breeding goes by regions too, of leastBredRegion or more.
	dividedFrom, leastBredRegion = 50_000, 4000
	// A piece with fewer than fewestInPiece clusters is left alone.
	fewestInPiece = 8
	// The borders of a region of k clusters move after √k / borderPatience of its
	// iterations, and never before leastDrawingIterations.
	borderPatience, leastDrawingIterations = 4, 3
)

// Rounds.
const (
	// halfWeightAt is the number of clusters at which annealingWeight is a half.
	halfWeightAt = 300
	// The length of the first annealing, and the least size of the first population,
	// each at an annealingWeight of 1.
	firstAnnealingIterations, firstTours = 60, 35
	// The first population is paid for leastFirstTours at any weight.
	leastFirstTours = 10
	// The first annealing has at least shortestFirstAnnealing iterations, but takes no more
	// than firstAnnealingShare of a run. Before breeding by regions it has dividedFirstAnnealing.
	shortestFirstAnnealing, firstAnnealingShare, dividedFirstAnnealing = 2, 0.03, 14
	// fewestBredClusters is the size below which annealing needs no help.
	fewestBredClusters = 20
	// iterationsPerTour is the effort in which a population converges. It is
	// lessWhenSmall less at an annealingWeight of 1.
	iterationsPerTour, lessWhenSmall = 2.1, 1.3
	// A population has spareTours more than its effort pays for, since a very small one
	// soon loses good edges for ever.
	spareTours = 9
	// Islands that breed unpolishedTours of unpolishedClusters or more end with a
	// tour that polishing cannot improve.
	unpolishedTours, unpolishedClusters = 100, 1000
	// The effort for fewestTours, over all islands, breeds about as good a tour as annealing
	// finds in the same time. Each island needs that for fewestPaidTours, and holds fewestIslandTours.
	fewestTours, fewestPaidTours, fewestIslandTours = 5, 2, 3
	// A round of breeding is leastGrowth times as long as the one before, and once more for
	// every clustersPerGrowth, up to mostGrowth.
	leastGrowth, clustersPerGrowth, mostGrowth = 1.2, 500, 3
	// After a population that ends with a hopeless lag, annealing gets hopelessAnnealing times its effort.
	hopelessAnnealing = 60
	// caughtUp is the progress by which a population that works is below engine.HopelessLag.
	caughtUp = 0.6
)

// A population must converge by the end of its round, or its best parts never
// meet in one tour. How long that takes differs between instances, so one that
// falls behind loses tours, and the others are crossed more often.
const (
	// young is the progress up to which a population may still grow.
	young = 0.1
	// The variety that is due falls from firstVariety to lastVariety.
	firstVariety, lastVariety = 0.53, 0.03
	// thinning turns an excess of variety into more effort for each tour, up to
	// mostOverdue times more. After halfThinningAt doublings of the islands it is half as
	// strong, since each then has few tours to lose.
	thinning, mostOverdue, halfThinningAt = 42, 3, 4
	// thinnestTours, over all islands, is where losing tours costs more than it gains.
	thinnestTours = 36
)
