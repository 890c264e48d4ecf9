package hacs

import "github.com/myrmex-gtsp/myrmex/internal/search/pheromone"

// DefaultRates are the published ones.
var DefaultRates = pheromone.Rates{Beta: 3, Rho: 0.4, Xi: 0.03, Q0: 0}

const (
	// DefaultAnts is the published number in an iteration.
	DefaultAnts = 10
	// neighbourCount is the length of the lists on which 3-opt works.
	neighbourCount = 20
	// maxNodes bounds the pheromone and nearness tables, of n² entries each.
	maxNodes = 4000
	// An ant visits every node at every step, so epochs are measured in those
	// visits. They have at most mostIterations.
	firstEpochVisits, longestEpochVisits, mostIterations = 5_000_000, 500_000_000, 100
)
