package engine

import (
	"fmt"

	"github.com/fxamacker/cbor/v2"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// State is a colony between epochs. Before the first it has only Random, and
// Best if there is a warm start.
type State struct {
	Random repeatable.Random `json:"random"`
	Best   graph.Tour        `json:"best,omitempty"`
	// Current is the tour that the ants change, if the engine has only one.
	Current graph.Tour `json:"current,omitempty"`
	// Snapshot holds the pheromone that differs from its initial level.
	Snapshot []byte `json:"snapshot,omitempty"`
	// Own is what only the engine understands: see Load and Save.
	Own []byte `json:"own,omitempty"`
	// Parcels hold just what each reader takes. Where Step leaves them out, a reader
	// gets Best and Snapshot.
	Parcels []State `json:"-"`
}

// Load fills own with what Save stored. It leaves own alone in a new colony.
func (s State) Load(own any) error {
	if s.Own == nil {
		return nil
	}
	if err := cbor.Unmarshal(s.Own, own); err != nil {
		return fmt.Errorf("a colony's state is damaged: %w", err)
	}
	return nil
}

// Save stores the engine's own part of the state.
func (s *State) Save(own any) (err error) {
	s.Own, err = cbor.Marshal(own)
	return err
}

// Parcel returns a state that holds only own, for another colony to Load.
func Parcel(own any) (parcel State, err error) {
	err = parcel.Save(own)
	return parcel, err
}

// CheckTours verifies tours that may have come over a network, and skips nil ones.
func CheckTours(g *graph.Graph, tours ...graph.Tour) error {
	for _, t := range tours {
		if t == nil {
			continue
		}
		if err := g.Check(t); err != nil {
			return fmt.Errorf("a colony's state does not fit the instance: %w", err)
		}
	}
	return nil
}
