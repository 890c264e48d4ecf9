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
	// maxRuin is the most stops that an ant removes.
	maxRuin = 10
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
	firstCycleAnts = 40   // for each stop
	cycleGrowth    = 1.4  // how many times longer each further cycle is
	mostCycles     = 50   // beyond which their length stays the same
	cycleCooling   = 10.0 // the ratio of a cycle's first temperature to its last
	hottest        = 0.4  // in typical edges
)
