package run

import (
	"context"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/construct"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Model is an instance prepared for epochs. Preparation happens in the first
// epoch that needs it, so keep a Model for as long as memory allows. It serves
// any settings and is safe for concurrent use.
type Model struct {
	// merged has the instance that is searched.
	merged  gtsp.Merged
	problem func() *engine.Problem
	byBeam  func() (t graph.Tour, proved bool) // see construct.ByBeam
	parts   partCache
}

// NewModel returns a Model of in, in less time than it took to read.
func NewModel(in *gtsp.Instance) *Model {
	m := &Model{merged: in.Merge()}
	m.problem = sync.OnceValue(func() *engine.Problem { return engine.NewProblem(graph.New(m.merged.Instance)) })
	m.byBeam = sync.OnceValues(func() (graph.Tour, bool) { return construct.ByBeam(context.Background(), m.Graph()) })
	return m
}

// Instance returns what the Model stands for.
func (m *Model) Instance() *gtsp.Instance { return m.merged.Whole }

// Graph returns the instance as the search sees it.
func (m *Model) Graph() *graph.Graph { return m.problem().Graph }

// Import converts a valid tour of the Instance to one of the Graph.
func (m *Model) Import(t gtsp.Tour) graph.Tour { return m.Graph().Import(m.merged.Contract(t)) }

// Footprint estimates the bytes that in and its Model take together, and the
// further bytes that each running epoch takes.
func Footprint(in *gtsp.Instance, s Settings) (model, epoch int64) {
	chosen, err := s.engine(in, in)
	if err != nil { // no epoch will run
		return in.Summary().Bytes, 0
	}
	traits := chosen.Traits()
	return in.Summary().Bytes + traits.ProblemBytes, traits.EpochBytes
}
