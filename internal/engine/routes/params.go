package routes

import "github.com/myrmex-gtsp/myrmex/internal/search/pheromone"

// Lengths and temperatures count in typical legs. A name that ends in OneIn is a chance.

// DefaultRates are those of the pheromone.
var DefaultRates = pheromone.Rates{Beta: 0.4, Rho: 0.3, Xi: 0.02}

// Pheromone lies on the way to a node's trailWidth nearest clusters, between the two levels.
const (
	trailWidth               = 10
	rewardedLevel, wornLevel = 8, 0.2
	snapshotBytes            = 1 << 14
)

// What the run is told.
const (
	stallForEachNode, longestStall = 2000, 200_000
	bytesForEachNode               = 2000
	// combiningAnts is the effort of Combine.
	combiningAnts = 50_000
)

// Neighbours.
const (
	// listWidth is the number for each node. Under hours they are the best of timedCandidates.
	listWidth       = 32
	timedCandidates = 64
	// The weights of waiting and of lateness in that choice.
	waitWeight = 0.05
	lateWeight = 1.0
	// insertionWidth is how many of them an insertion looks at, unless there are hours.
	insertionWidth = 16
	// aroundWidth is the same for each node of a cluster that is looked at as a whole.
	aroundWidth = 12
	// Under hours, each node of a cluster of up to mostListedNodes is a neighbour of its own.
	mostListedNodes = 8
)

// Removal.
const (
	longestString = 6
	meanRemoved   = 10
	// Now and then a string keeps a piece in its middle, of up to mostSpared stops.
	splitOneIn = 2
	mostSpared = 10
	// sameRouteOneIn is the least chance that a route loses a second string.
	sameRouteOneIn = 4
	// elsewhereOneIn is the chance that an ant works around another node of its cluster than the chosen one.
	elsewhereOneIn = 12
	// A neighbour counts as served elsewhere if its chosen node is farNode times as far as its nearest.
	farNode = 2.0
	// mostOffered bounds the clusters that were left out and that one ant tries to insert.
	mostOffered = 12
)

// orderShares lists each order of insertion as often as it is to be drawn.
var orderShares = [...]order{atRandom, atRandom, atRandom, heavyFirst, heavyFirst, heavyFirst, heavyFirst, farFirst, farFirst, nearFirst, richFirst}

// Insertion.
const (
	// blinkOneIn is the chance that an ant passes over a better place.
	blinkOneIn = 40
	// With up to fewCustomers, some ants look at every place.
	fewCustomers  = 30
	thoroughOneIn = 4
	// Such an ant puts some clusters anywhere, at any of their nodes.
	anyPlaceOneIn = 4
	// Other ants look everywhere when no place nearby keeps the limits, but look at no more than mostTried.
	wideOneIn = 50
	mostTried = 2000
	// A bold ant inserts up to mostForced clusters whatever their prizes.
	boldOneIn  = 4
	mostForced = 4
	// Nodes are chosen anew if the plan is within choiceLeeway of being kept, by a beam of beamWidth.
	choiceLeeway = 0.8
	beamWidth    = 8
	// sidewaysOneIn is the chance that a change is kept which neither gains nor loses.
	sidewaysOneIn = 4
)

// Joins.
const (
	joinOneIn = 2
	// mostMoved bounds the stops that one moves.
	mostMoved = 300
	// It may add mendableLegs of weight or lateness, and overload a route by mendableStops.
	mendableLegs  = 3.0
	mendableStops = 2.0
)

// Fines, in legs for one typical demand or one leg beyond a limit.
const (
	// firstFine holds while a plan is built, and usualFine when its annealing begins.
	firstFine = 1e6
	usualFine = 3.0
	leastFine = 0.1
	// Each ant moves a fine by fineStep, until brokenShare of the plans break its limit.
	fineStep    = 0.0015
	brokenShare = 0.4
)

// Rounds.
const (
	// Without a budget, the first round has firstRoundAnts for each customer, and each of
	// the next mostRounds has roundGrowth times more.
	firstRoundAnts, roundGrowth, mostRounds = 30, 2, 20
	// A round's effort is its ants for each customer. It anneals foundersFactor times the root of that
	// many plans, if those are at least fewestFounders. That takes foundingShare of it.
	foundersFactor = 0.42
	fewestFounders = 6
	mostFounders   = 64
	foundingShare  = 0.35
	// One plan is the better use of an effort below breedingEffort times the customers.
	breedingEffort = 6.0
	// An island with only one plan anneals it for loneFoundingShare, and then takes routes from the others.
	loneFoundingShare = 0.8
	// Annealing cools from hottest to coldest. It begins colder with fewer than hotFromEffort ants for each customer.
	hottest       = 1.5
	coldest       = 0.025
	hotFromEffort = 300.0
	// It takes more heat to open and close whole groups of optional stops.
	hottestWithPrizes = 6.0
	// A plan that is to be crossed is cooled only to coldestFounder.
	coldestFounder = 0.08
	// The emphasis on the longest route grows with this power of the cooling.
	zealGrowth = 1.5
	// batchAnts go at one temperature and with the same fines.
	batchAnts = 100
	// A large instance has one for every customersForBatchAnt, since its plan takes long to copy.
	customersForBatchAnt = 20
	// With more customers than alwaysKeptUpTo, the best plan is copied only after a batch.
	alwaysKeptUpTo = 2000
)

// Breeding.
const (
	// lastParents is the share of the population that still has children when the round ends.
	lastParents = 0.05
	// Two plans are alike if less than alikeShare of their legs differ. That falls to 0 with the round.
	alikeShare = 0.15
	// A child takes up to mostGrafted routes, and graftSlack more if they fit better.
	mostGrafted = 5
	graftSlack  = 2
	// Each of its seams gets mendingAnts, which cool from mendingHot in mendingSteps.
	mendingAnts  = 13
	mendingSteps = 6
	mendingHot   = 0.2
	// reheat takes the place of mendingHot where the donor had nothing new.
	reheat = 0.3
	// A child may be behind its parent by hopelessLegs, divided by its steps so far plus unmendedSteps.
	hopelessLegs, unmendedSteps = 6.5, 0.25
	// Its emphasis on the longest route is doubled up to so many times.
	mostZealDoublings = 9
	// From this progress on, another island's best plan takes the place of the worst member.
	adoptFrom = 0.6
	// mostEmigrants is the number of plans in a parcel.
	mostEmigrants = 8
)
