package island

import (
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
)

// storedState is what a State encodes.
type storedState struct {
	colony.State
	// Tied is the graph's, which earlier releases never set on a matrix of strokes.
	Tied bool `json:"tied,omitempty"`
}

func encodeState(g *graph.Graph, s colony.State) State {
	return stateFormat.encode(storedState{s, g.Tied()})
}

// decodeState keeps only the best tour of a state that was made on another graph.
func decodeState(g *graph.Graph, data State) (colony.State, error) {
	var s storedState
	err := stateFormat.decode(data, &s)
	if s.Tied != g.Tied() {
		return colony.State{Random: s.Random, Best: g.Retied(s.Best)}, err
	}
	return s.State, err
}
