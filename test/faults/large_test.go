//go:build unix

package faults

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// solvesLikeTheLibrary runs epochs that exchange snapshots between two workers.
func solvesLikeTheLibrary(t *testing.T, in *gtsp.Instance, topologies ...island.Topology) {
	system := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 2})
	for _, topology := range topologies {
		s := island.Settings{Islands: 2, Topology: topology, MigrateEvery: 1, Stop: island.Stop{Iterations: 2}}
		result := testrig.Must(testrig.Finish(t, system.client, testrig.Submit(t, system.client, in, s)))(t)
		testrig.SameResult(t, result.Result, testrig.Must(island.Solve(t.Context(), in, s))(t))
	}
}

func TestAMatrixOf5000Nodes(t *testing.T) {
	const nodes = 5000
	testenv.Slow(t)
	matrix, random := testrig.Must(gtsp.NewMatrix(nodes))(t), rand.New(rand.NewPCG(1, 0))
	for entry := range nodes * nodes {
		matrix.Set(entry/nodes, entry%nodes, float64(random.IntN(1e6)))
	}
	solvesLikeTheLibrary(t, testrig.Must(gtsp.New(gtsp.Problem{Clusters: testrig.Clusters(nodes, nodes/5), Matrix: matrix}))(t), island.Ring)
}

func TestPla85900(t *testing.T) {
	file := testrig.Must(format.ReadFile(testenv.Data(t, "large", "17180pla85900.gtsp"), format.Options{}))(t)
	solvesLikeTheLibrary(t, file.Instance, island.Ring, island.Regions)
}
