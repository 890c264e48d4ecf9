package run

import (
	"fmt"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Plan tells every island what to do in one epoch.
type Plan struct {
	Epoch int `json:"epoch"` // from 0
	// Sources lists, for each island, the islands whose states from the epoch
	// before are its migrants.
	Sources [][]int `json:"sources"`
	// Joining counts the highest-numbered islands that Run.Resize has added
	// since the epoch before. They have no state, and are nobody's source.
	Joining int `json:"joining,omitempty"`
	// Work is opaque, and the same for all islands. It takes a few dozen
	// bytes, and under Regions up to eight more for each cluster.
	Work []byte `json:"work"`
}

// Report is what an island tells the Run about its epoch. It is opaque and
// versioned, and takes up to eight bytes for each cluster.
type Report []byte

// State is an island between epochs: its tours, pheromone snapshot and random
// generator. It is opaque and versioned, and nil before the first epoch.
type State []byte

// ReportError says which island's report was invalid.
type ReportError struct {
	Island int
	Err    error
}

func (e *ReportError) Error() string {
	return fmt.Sprintf("the report of island %d: %v", e.Island, e.Err)
}

func (e *ReportError) Unwrap() error { return e.Err }

// The versions of what outlasts a release. Package migrate opens the earlier ones.
const StateVersion, CheckpointVersion = 3, 3

// All four hold tours in graph.Graph's numbering, and a state holds pheromone
// by the order of its neighbour lists. A change to either needs a new version.
var (
	workFormat       = format{"plan", 3}
	reportFormat     = format{"report", 2}
	stateFormat      = format{"island state", StateVersion}
	checkpointFormat = format{"checkpoint", CheckpointVersion}
)

type work struct {
	Ants   int64 `json:"ants"`
	Budget int64 `json:"budget"`
	// Goal is the weight at which an island may stop.
	Goal     int64           `json:"goal"`
	Breeding engine.Breeding `json:"breeding,omitzero"`
	// Under Regions, every island starts from these tours.
	Regions bool       `json:"regions,omitempty"`
	Current graph.Tour `json:"current,omitempty"`
	Best    graph.Tour `json:"best,omitempty"`
}

type report struct {
	Epoch int `json:"epoch"`
	engine.Tally
	Best graph.Tour `json:"best"`
	// Current is reported only under Regions.
	Current graph.Tour `json:"current,omitempty"`
}

// Ants returns the number of ants that the island sent in the epoch, or 0 if
// the report is unreadable.
func (r Report) Ants() int64 {
	var head struct {
		Ants int64 `json:"ants"`
	}
	if reportFormat.decode(r, &head) != nil {
		return 0
	}
	return head.Ants
}
