package migrate

import (
	"github.com/fxamacker/cbor/v2"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
)

// merges reports whether clusters at one place are searched as one. Up to version 2, none were.
func merges(m *run.Model) bool { return m.Graph().Instance() != m.Instance() }

// converted returns a stored tour as one of today's graph, or a damaged one as it is.
func converted(m *run.Model, t graph.Tour) graph.Tour {
	if !merges(m) || len(t) == 0 {
		return retied(m.Graph(), t)
	}
	old := graph.New(m.Instance())
	if t = retied(old, t); old.Check(t) != nil {
		return t
	}
	return m.Import(old.Export(t))
}

// keepIterations scales a checkpoint's counts of ants to the shorter iterations of a
// merged instance, and has it plan a new round from its best tour.
func keepIterations(checkpoint fields, m *run.Model, s run.Settings) {
	delete(checkpoint, "current")
	delete(checkpoint, "round")
	before, errBefore := colony.Choose(m.Instance(), s.Colony)
	now, errNow := colony.Choose(m.Graph().Instance(), s.Colony)
	if errBefore != nil || errNow != nil || s.Colony.Ants > 0 {
		return
	}
	for _, name := range []string{"ants", "best_at"} {
		var ants int64
		if cbor.Unmarshal(checkpoint[name], &ants) == nil {
			checkpoint[name] = marshal(ants / before.Traits().Iteration * now.Traits().Iteration)
		}
	}
}
