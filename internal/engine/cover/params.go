package cover

// Which instances this engine gets: see Suits.
const (
	fewClusters, manyCopies = 40, 2.5
	shortCutSamples         = 50_000
)

// Ants.
const (
	// windowStops bounds the stops among which ants work, and so an ant's time.
	windowStops = 48
	// touchedAhead is how far local search looks for a later turn of the same stop.
	touchedAhead = 20
	// maxCandidates is the most nodes of a cluster that an ant tries to insert,
	// and keptEdges the edges at which it tries them.
	maxCandidates, keptEdges = 24, 6
	// maxReversal is the most stops that a move turns round.
	maxReversal = 24
	// reorderNeighbours is the length of the lists by which a long tour is reordered.
	reorderNeighbours = 8
)

// Annealing.
const (
	firstCycleAnts = 40  // for each stop
	cycleGrowth    = 1.4 // how many times longer each further cycle is
	mostCycles     = 50  // beyond which their length stays the same
)

// tuning is what differs between costs that are like distances, and a matrix with short cuts.
type tuning struct {
	ruin    int     // the most stops that an ant removes
	hottest float64 // a cycle's first temperature, in typical edges
	cooling float64 // the ratio of that to its last
}

var smooth, rugged = tuning{ruin: 10, hottest: 0.4, cooling: 10}, tuning{ruin: 16, hottest: 3, cooling: 8}

// Short cuts.
const (
	// shortCutNeighbours is the number of a node's arcs that ways follow.
	shortCutNeighbours = 10
	// A search for a way extends it from fewTries nodes. It takes manyTries around a
	// forbidden arc, and for one ant in thoroughOneIn.
	fewTries, manyTries, thoroughOneIn = 6, 100, 16
	// The table of ways takes wayPasses, and 18 MB at most.
	wayPasses, mostNodesWithWays = 2, 1500
	// shortCutStall is the least default Δ, in ants.
	shortCutStall = 30_000
)
