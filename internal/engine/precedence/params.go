package precedence

// Effort.
const (
	// stepsPerAnt converts the work, since effort is counted in ants.
	stepsPerAnt = 3000
	// An iteration has antsPerCluster, but only extraAnts more than there are
	// clusters. A small instance gets many, since it is solved by many fresh starts.
	antsPerCluster, extraAnts = 8, 500
)

// Ants.
const (
	// The shares of the kinds. Forced leaps count among the leaps, and the rest rebuild.
	leapShare, forcedShare, turnShare = 0.5, 0.3, 0.1

	maxRebuilt      = 16  // the clusters that rebuild takes out
	maxString       = 8   // and of these, in a row
	maxTurned       = 30  // the clusters that turn reverses
	maxForced       = 12  // the clusters that may be in the way of a forced leap
	maxStretch      = 200 // the clusters among which those are looked for
	leapTries       = 4   // for a leap whose second arc is a near one too
	nearestPicks    = 8   // the head of a list, from which most picks come
	anyClusterOneIn = 32  // picks ignores the list
	overlookOneIn   = 16  // places is passed over by an insertion

	maxNeighbours  = 24 // in each of a cluster's lists
	nodeNeighbours = 12 // that each of its nodes offers, without a table

	// Above maxCopiedEachAnt clusters most ants would find a new leader, so it is
	// copied once a batch.
	maxCopiedEachAnt = 500
)

// Bounds on the work of one step.
const (
	insertLookUps     = 100       // weights, about, on each side of an insertion
	settleLookUps     = 200       // weights, for the nodes near a change
	everywhereLookUps = 1 << 14   // weights between two clusters, for the whole tour's nodes
	maxScan           = 2000      // clusters, for the nearest that is ready
	maxMergeSteps     = 4_000_000 // for checking the tours of a merge
	fillInSteps       = 20_000    // for each cluster that an outline lacks
)

// Annealing.
const (
	// The temperatures at which a cycle begins and ends, in units.
	hottest, coldest = 1.0, 0.15
	// lossStep is the factor by which one ant moves the running median of the loss.
	lossStep = 1.005
	// leastLossShare keeps the search warm where the mean arc is near zero, or below.
	leastLossShare = 0.01

	firstCycleAnts = 1.0 // for each cluster
	cycleGrowth    = 1.9 // how many times longer each round's cycle is
)

// The tournament.
const (
	// maxTournamentClusters is the size beyond which a new tour cannot catch up.
	maxTournamentClusters = 1000
	// evenShareAt is the number of clusters at which the tournament and the
	// final cycle get the same share of a known budget.
	evenShareAt = 400
	// The shares of new tours that go to near clusters, and that keep part of the best.
	nearestShare, offshootShare = 0.3, 0.3
	// minOutline is the fewest points at which a tour's shape is hard to find, and
	// outlineAnts the least effort for each of them.
	minOutline, outlineAnts = 30, 30
)

// The beam search.
const (
	// widthGrowth is how many times wider each further beam is.
	widthGrowth = 4
	// beamShare is the beam's work beside the ants', unless it has just won.
	beamShare = 0.1
	// Under time windows the ants find little, and the beam gets stepsForEachAntStep.
	stepsForEachAntStep = 4
)
