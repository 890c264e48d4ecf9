package exact

// Effort counts in steps of a nanosecond or two.
const (
	// Twice quickSteps take about as long as the colonies would. See problem.steps.
	quickSteps, fairSteps, longSteps = 15_000_000, 600_000_000, 3_000_000_000
	// A matrix of up to fewClusters always gets longSteps.
	fewClusters = 12
	// Costs are like distances if at most one in rareShortCuts of triangleSamples has a short cut.
	triangleSamples, rareShortCuts = 1000, 100
	// stepsForArc is the work of weighing one, and stepsForPath that of looking one up or storing it.
	stepsForArc, stepsForPath = 5, 100
)

// Which instances are tried.
const (
	maxNodes = 3000
	// maxClusters applies unless they overlap on fewNodes.
	maxClusters, fewNodes = 18, 18
	// mostRebates is the number of nodes that may have a negative arc, where clusters overlap.
	mostRebates = 15
	// maxTableEntries keeps the table at 64 MB.
	maxTableEntries = 1 << 23
)

// The search.
const (
	firstWidth, widthGrowth, maxWidth = 16, 4, 1 << 18
	// roundsForWidth is how often prices are adjusted before each wider search.
	roundsForWidth = 12
	// patience is the number of rounds without gain after which prices move half as far.
	patience = 3
	// fineUnit must be well above maxNodes.
	fineUnit = 1 << 15
	// maxPricedWeight leaves room for the sums of prices.
	maxPricedWeight = 1 << 50
)
