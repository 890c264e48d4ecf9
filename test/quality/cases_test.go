package quality

import (
	"github.com/myrmex-gtsp/myrmex/internal/generate"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

type qualityCase struct {
	name       string
	instance   source
	iterations int
	settings   island.Settings
}

var alone island.Settings

// cases get so few iterations that a weaker search cannot make up for it.
var cases = []qualityCase{
	{"points-annealed", generated(generate.Uniform, 5000, 1000), 12, alone},
	{"points-bred", generated(generate.Uniform, 2000, 400), 120, alone},
	{"tsp", generated(generate.Uniform, 500, 500), 100, alone},
	{"clumps", generated(generate.Clustered, 2000, 400), 60, alone},
	{"scattered", generated(generate.Warehouse, 800, 100), 100, alone},
	{"asymmetric", matrix(150, 4, withDetours), 100, alone},
	{"atsp", matrix(250, 1, withDetours), 90, alone},
	{"atsp-random", matrix(500, 1, unrelated), 300, alone},
	{"forbidden", matrix(150, 3, halfForbidden), 80, alone},
	{"network", streets(50, 250, 3), 60, alone},
	{"strokes", strokes(400), 70, alone},
	{"path", generated(generate.Uniform, 1500, 300).path(0, 1), 40, alone},
	{"overlap", covering(500, 7), 10, alone},
	{"overlap-light", covering(500, 2), 30, alone},
	{"precedence", generated(generate.Sheet, 3001, 501), 10, alone},
	{"routes", deliveries(100, 3), 900, alone},
	{"huge-clusters", hugeClusters(120, 160), 20, alone},
	{"hacs", generated(generate.Uniform, 600, 120), 40, island.Settings{Colony: colony.Params{Algorithm: colony.HACS}}},
	{"islands", generated(generate.Uniform, 2000, 400), 32, island.Settings{Islands: 4}},
	{"regions", generated(generate.Uniform, 8000, 2600), 3, island.Settings{Islands: 4, Topology: island.Regions}},

	{"287u1432", published("large/287u1432.gtsp"), 130, alone},
	{"pcb442", published("tsplib/pcb442.tsp"), 30, alone},
	{"207si1032", published("gtsplib/207si1032.gtsp"), 40, alone},
	{"baf217vm1084", published("baf/baf217vm1084.gtsp"), 60, alone},
	{"kroA200-7", published("constrained/covering/kroA200-7.gtsp"), 2, alone},
	{"kro124p.1", published("constrained/pcgtsp/kro124p.1.pcglns.gz"), 4, alone},
}
