package run

import (
	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// TaskID names one island's epoch. Both count from 0.
type TaskID struct {
	Epoch  int `json:"epoch"`
	Island int `json:"island"`
}

// Value names something that a task wrote. Its island's state is in slot 0, and its
// parcels for other islands are in the slots after that.
type Value struct {
	TaskID
	Slot int `json:"slot"`
}

// Task is all that a Model needs for one island's epoch, beside the values that it reads.
type Task struct {
	TaskID
	// Ants is its effort, by which tasks can be compared.
	Ants int64 `json:"ants"`
	// Divided says that it needs none of what engines prepare for the whole instance.
	Divided bool `json:"divided,omitempty"`
	// Work is opaque. It takes a few dozen bytes, and may hold a tour or a piece of one.
	Work  []byte  `json:"work"`
	Reads []Value `json:"reads,omitempty"`
}

// Output is what a task has made. All of it is opaque and versioned.
type Output struct {
	// Values holds what later tasks read, by slot.
	Values [][]byte
	// Report is for the Run. It holds a tour only if that has improved.
	Report []byte
	// Ants is the number that were sent.
	Ants int64
}

// The versions of what outlasts a release. Package migrate opens the earlier ones.
const StateVersion, CheckpointVersion = 3, 3

// All four hold tours in graph.Graph's numbering, and a state holds pheromone
// by the order of its neighbour lists. A change to either needs a new version.
var (
	workFormat       = format{"plan", 3}
	reportFormat     = format{"report", 3}
	stateFormat      = format{"island state", StateVersion}
	checkpointFormat = format{"checkpoint", CheckpointVersion}
)

// assignment is what all islands are told of an epoch.
type assignment struct {
	Ants     int64           `json:"ants"`
	Budget   int64           `json:"budget,omitempty"`
	Breeding engine.Breeding `json:"breeding,omitzero"`
	// Goal is the weight at which an island may stop.
	Goal int64 `json:"goal"`
	// ToBeat is the score of the global best, if there is one.
	ToBeat *gtsp.Score `json:"to_beat,omitempty"`
	// Parcels is the number that each island writes.
	Parcels int `json:"parcels,omitempty"`
	// Best, if set, is the global best, packed. Every island takes it for its own.
	Best []byte `json:"best,omitempty"`
	// Sketch has island 0 alone build a rough tour, for the regions to divide.
	Sketch bool `json:"sketch,omitempty"`
	// Drawing, unless it is 0, numbers the division of the tour into so many Regions.
	Drawing int `json:"drawing,omitempty"`
	Regions int `json:"regions,omitempty"`
	// An island need not store a tour that it will be given again.
	DropsBest    bool `json:"drops_best,omitempty"`
	DropsCurrent bool `json:"drops_current,omitempty"`
}

type work struct {
	assignment
	// Piece is the island's own in a Drawing: a graph.Piece, in CBOR.
	Piece []byte `json:"piece,omitempty"`
}

type report struct {
	TaskID
	engine.Tally
	// Claim is the score of the island's best tour, or the length of its piece.
	Claim *gtsp.Score `json:"claim,omitempty"`
	// Tour is that tour, if it beats the global best, or that piece. It is packed
	// as its difference from what the island was given.
	Tour []byte `json:"tour,omitempty"`
}

// storedState is what a state or a parcel encodes.
type storedState struct {
	engine.State
	// Drawing is that in which its tours and pheromone were made.
	Drawing int `json:"drawing,omitempty"`
}
