package island

import (
	"context"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Validate names the first setting that is out of range or does not fit in.
func (s Settings) Validate(in *gtsp.Instance) error { panic("pending") }

// Solve runs the islands on this machine's cores until a stop rule holds.
// Cancelling ctx returns the best tour so far, with StopCancelled.
func Solve(ctx context.Context, in *gtsp.Instance, s Settings) (Result, error) { panic("pending") }

// Combine returns the best of several tours, improved by crossing over the others.
func Combine(in *gtsp.Instance, tours []gtsp.Tour) (gtsp.Tour, error) { panic("pending") }

// Result is the outcome of a run.
type Result struct {
	Tour       gtsp.Tour     `json:"tour"` // in its canonical spelling
	Cost       float64       `json:"cost"`
	StopReason StopReason    `json:"stop_reason"`
	Iterations int           `json:"iterations"` // per island
	Ants       int64         `json:"ants"`       // over all islands
	Topology   Topology      `json:"topology"`   // never Auto
	History    []Improvement `json:"history"`    // thinned to a few hundred
}

// Improvement is a step of the global best.
type Improvement struct {
	Seconds   float64 `json:"seconds"`
	Iteration int     `json:"iteration"`
	Cost      float64 `json:"cost"`
	Island    int     `json:"island"` // from 0; -1 if no island found it
}

// Progress is where a run stands between two epochs.
type Progress struct {
	Epoch      int      `json:"epoch"`
	Iterations int      `json:"iterations"`
	Ants       int64    `json:"ants"`
	Stall      int      `json:"stall"`
	StallLimit int      `json:"stall_limit"` // 0 if there is no such rule
	Topology   Topology `json:"topology"`
	// Cost is that of the global best, or nil while there is no allowed tour.
	Cost *float64 `json:"cost"`
	// IslandCosts holds the same for each island's last report.
	IslandCosts []*float64 `json:"island_costs"`
	// StopReason is empty until the run has ended.
	StopReason StopReason `json:"stop_reason,omitempty"`
}

// Plan tells every island what to do in one epoch.
type Plan struct {
	Epoch int `json:"epoch"` // from 0
	// Sources lists, for each island, the islands whose states from the epoch
	// before are its migrants.
	Sources [][]int `json:"sources"`
	// Orders is opaque, and the same for all islands. It takes a few dozen
	// bytes, and under Regions up to eight more for each cluster.
	Orders []byte `json:"orders"`
}

// Report is what an island tells the Run about its epoch. It is opaque and
// versioned, and takes up to eight bytes for each cluster.
type Report []byte

// State is an island between epochs: its tours, pheromone snapshot and random
// generator. It is opaque and versioned, and nil before the first epoch.
type State []byte

// Run plans epochs and judges their reports. It reads no clock: its callers say
// how much time has passed. It is not safe for concurrent use.
type Run struct{}

// NewRun starts a run. It returns a *gtsp.InfeasibleError if it can prove that
// there is no tour; any other error is about the settings. A tiny instance is
// solved at once, so the run may already be Done.
func NewRun(in *gtsp.Instance, s Settings) (*Run, error) { panic("pending") }

// RestoreRun continues from a Checkpoint, with the same instance and settings.
func RestoreRun(in *gtsp.Instance, s Settings, checkpoint []byte) (*Run, error) { panic("pending") }

// Checkpoint encodes the run, with a format version.
func (r *Run) Checkpoint() []byte { panic("pending") }

// Done reports whether the run has ended.
func (r *Run) Done() bool { panic("pending") }

// Plan returns the plan of the epoch that is due.
func (r *Run) Plan() Plan { panic("pending") }

// Advance verifies the epoch's reports, one for each island in order, updates
// the global best, applies the stop rules and plans the next epoch. If a report
// is invalid it returns a *ReportError and leaves the run unchanged.
func (r *Run) Advance(reports []Report, elapsed time.Duration) error { panic("pending") }

// Halt ends the run with whatever reports of the epoch have come: it skips nil
// and invalid ones. The run has a tour afterwards, even if no island reported.
func (r *Run) Halt(reason StopReason, reports []Report, elapsed time.Duration) { panic("pending") }

// ReportError says which island's report was invalid.
type ReportError struct {
	Island int
	Err    error
}

func (e *ReportError) Error() string { panic("pending") }

// Progress returns where the run stands.
func (r *Run) Progress() Progress { panic("pending") }

// Result returns the best tour so far, or a *gtsp.InfeasibleError if there is
// none that avoids the forbidden arcs. It may be called before the run is Done.
func (r *Run) Result() (Result, error) { panic("pending") }

// Model is an instance prepared for epochs. Preparation happens in the first
// epoch that needs it, so keep a Model for as long as memory allows. It serves
// any settings and is safe for concurrent use.
type Model struct{}

// NewModel returns a Model of in, at once.
func NewModel(in *gtsp.Instance) *Model { panic("pending") }

// Footprint estimates the bytes that in and its Model take together, and the
// further bytes that each running epoch takes.
func Footprint(in *gtsp.Instance, s Settings) (model, epoch int64) { panic("pending") }

// RunEpoch runs one island through one epoch, from its state after the epoch
// before and the states of plan.Sources[island], in that order.
//
// When ctx ends, it returns within milliseconds with the work done so far, or
// with ctx's error if there is no tour yet. Such an outcome is only good for
// Run.Halt: passing it to Advance would make the run irreproducible.
func (m *Model) RunEpoch(ctx context.Context, s Settings, plan Plan, island int, state State, migrants []State) (State, Report, error) {
	panic("pending")
}
