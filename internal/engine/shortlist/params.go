package shortlist

const (
	// nodesForEach is the mean size of a cluster from which shortlists are needed.
	nodesForEach = 150
	// keptCentres is the number of places at which tours may start. They are picked
	// from whole clusters, until fewestQueries have been made.
	keptCentres, fewestQueries = 500, 100_000

	// A cluster's shortlist holds its node in the tour, the cheapestNodes to insert
	// at mostEdges of the tour, and strayNodes near its node or a neighbour's.
	cheapestNodes, mostEdges, strayNodes = 4, 32, 6
	// iterationsPerList is the length of the annealing on each list.
	iterationsPerList = 4

	// patience is the number of lists in a row without gain that end a tour. The
	// best tour gets more.
	patience, patienceWithBest = 2, 8
	// A list has gained if it closed one part in catchUpParts of the way to the best tour.
	catchUpParts = 8
	// Every bestAgainEvery-th start is from the best tour.
	bestAgainEvery = 4
)
