package island

import (
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func TestVersion1RunsOnAMatrixOfStrokesGoOn(t *testing.T) {
	in := must(gtsp.Decode(stored("strokes/instance")))
	for topology, cost := range map[Topology]float64{Ring: 2201, Regions: 2703} {
		name := "strokes/" + string(topology)
		run := must(RestoreRun(in, storedSettings(topology), stored(name+".checkpoint")))
		if got := must(run.Result()).Cost; got != cost || !run.graph.Tied() {
			t.Errorf("%s: restored a cost of %v", topology, got)
		}
		result := must(finish(run, []State{stored(name + ".state0"), stored(name + ".state1")}).Result())
		if result.Cost > cost || result.Iterations != 4 {
			t.Errorf("%s: went on to %v after %d iterations", topology, result.Cost, result.Iterations)
		}
	}
}
