package transport

import (
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// State says how far a job or a campaign has come.
type State string

// The states. The last three are final.
const (
	Queued    State = "queued"
	Running   State = "running"
	Done      State = "done"
	Cancelled State = "cancelled"
	Failed    State = "failed"
)

// Final reports whether nothing follows s.
func (s State) Final() bool { return s == Done || s == Cancelled || s == Failed }

// Job is one run of the solver, alone or in a campaign.
type Job struct {
	// Format is the version of the stored record. Those before 2 have none.
	Format int `json:"-" cbor:"format,omitempty"`

	ID   string `json:"id"`
	Name string `json:"name"`
	// InstanceName is that of its Run, and Claim names the stored key of its Once.
	InstanceName string `json:"instance_name,omitempty"`
	Claim        string `json:"claim,omitempty"`
	// Campaign is the id of the job's campaign, if any, and Index its place
	// there, from 0.
	Campaign string `json:"campaign,omitempty"`
	Index    int    `json:"index"`
	State    State  `json:"state"`
	// Cancelling is set from a call of Cancel until the state is final.
	Cancelling bool `json:"cancelling,omitempty"`
	// Waiting says why an unfinished job cannot go on, if it cannot.
	Waiting string `json:"waiting,omitempty"`
	Input   Input  `json:"input"`
	// Settings has no InitialTour; WarmStart names the stored one. Islands is
	// set when the job starts.
	Settings  island.Settings `json:"settings"`
	WarmStart string          `json:"warm_start,omitempty"`
	// Elastic marks a single job that was given no number of islands. Its
	// Settings.Islands follows the worker slots from epoch to epoch.
	Elastic bool `json:"elastic,omitempty"`
	// BestKnown and Options are those of its Run.
	BestKnown *float64       `json:"best_known,omitempty"`
	Options   map[string]any `json:"options,omitzero"`

	Submitted time.Time `json:"submitted"`
	Started   time.Time `json:"started,omitzero"`
	Finished  time.Time `json:"finished,omitzero"`
	// Seconds and Progress are renewed a few times a second while epochs end.
	Seconds  float64         `json:"seconds"`
	Progress island.Progress `json:"progress"`
	// Curve outlines how the cost of a campaign's run fell, once that has ended.
	Curve []Step `json:"curve,omitempty"`
	// Release names the release that has run the job, or the last if several have.
	// It is empty before the job starts, and if that release did not record it.
	Release string `json:"release,omitempty"`
	// Failure is set in the state Failed.
	Failure *Failure `json:"failure,omitempty"`
}

// Input names an instance and its attachment, as Upload stored them.
type Input struct {
	Instance   string `json:"instance,omitempty"`
	Attachment string `json:"attachment,omitempty"`
	Nodes      int    `json:"nodes"`
	Clusters   int    `json:"clusters"`
	// Coordinates reports whether the instance says where its nodes lie.
	Coordinates bool `json:"coordinates,omitempty"`
	// Strokes counts its strokes, and Network reports whether it has one to draw.
	Strokes int  `json:"strokes,omitempty"`
	Network bool `json:"network,omitempty"`
	// Routed reports whether it has vehicles, hours or prizes.
	Routed bool `json:"routed,omitempty"`
}

// Run describes a job to be submitted.
type Run struct {
	// Name is what lists call the job, and its instance too unless InstanceName is set.
	Name, InstanceName string
	Input              Input
	// Once is for a single job.
	Once Once
	// Settings.Islands of 0 means one island for each live worker slot, or one
	// island in a campaign. A time limit starts when the job is admitted.
	Settings island.Settings
	// BestKnown and Options are for display: the solver never sees them. Options
	// holds what the user chose, under the names of the myrmex command's flags.
	BestKnown *float64
	Options   map[string]any
	// Failure, in a campaign, records a run that cannot start, such as one
	// whose file was unreadable. It needs no Input.
	Failure *Failure
}

// Result is a job's best tour and how the search came to it.
type Result struct {
	island.Result
	// Islands holds the convergence of each island, thinned.
	Islands [][]island.Improvement `json:"islands"`
}

// Campaign is a set of jobs that are admitted as worker slots free up.
type Campaign struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// State is Done once every run has ended, even if some failed.
	State      State  `json:"state"`
	Cancelling bool   `json:"cancelling,omitempty"`
	Portfolio  bool   `json:"portfolio,omitempty"`
	Attachment string `json:"attachment,omitempty"`
	Claim      string `json:"claim,omitempty"`
	// Runs counts all runs, Ended those in a final state, and Failed those of
	// them that failed.
	Runs   int `json:"runs"`
	Ended  int `json:"ended"`
	Failed int `json:"failed"`

	Submitted time.Time `json:"submitted"`
	Finished  time.Time `json:"finished,omitzero"`
}

// has reports whether job is one of the campaign's runs, and not what is left
// of an interrupted submission with the same id.
func (c Campaign) has(job Job) bool {
	return job.Campaign == c.ID && job.Submitted.Equal(c.Submitted) && job.Index >= 0 && job.Index < c.Runs
}

// CampaignSpec describes a campaign to be submitted.
type CampaignSpec struct {
	// ID is a UUID, or empty for a new one. Submitting an ID that exists changes
	// nothing and returns that campaign, which is how a caller resumes.
	ID   string
	Once Once
	Name string
	// Portfolio marks runs that differ only in their seeds.
	Portfolio bool
	// Attachment is stored for the caller and never read.
	Attachment []byte
	Runs       []Run
}

// FailureKind says whose fault a failure is.
type FailureKind string

// The kinds of failure.
const (
	// BadInput is an instance or a setting that cannot be used.
	BadInput FailureKind = "bad_input"
	// Infeasible means that no tour avoids the forbidden arcs.
	Infeasible FailureKind = "infeasible"
	// Internal is anything else, such as a task that keeps failing.
	Internal FailureKind = "internal"
)

// Failure says why a job failed.
type Failure struct { //nolint:errname // it is a job's stored field first
	Kind    FailureKind `json:"kind"`
	Message string      `json:"message"`
	// Infeasible is set for the kind of that name.
	Infeasible *gtsp.InfeasibleError `json:"infeasible,omitempty"`
}

func (f *Failure) Error() string { return f.Message }

// Unwrap returns the *gtsp.InfeasibleError, if there is one.
func (f *Failure) Unwrap() error {
	if f.Infeasible == nil {
		return nil
	}
	return f.Infeasible
}

// Worker is what a worker process last said of itself.
type Worker struct {
	ID            string    `json:"id"`
	Host          string    `json:"host"`
	Version       string    `json:"version"`
	Slots         int       `json:"slots"`
	Busy          int       `json:"busy"`
	AntsPerSecond float64   `json:"ants_per_second"`
	MemoryBudget  int64     `json:"memory_budget"` // in bytes
	Started       time.Time `json:"started"`
	// Protocol is the version of the tasks that the worker runs. It gets jobs
	// only from a coordinator with the same.
	Protocol int `json:"protocol"`
}

// Status says who is there to run jobs.
type Status struct {
	// Coordinator reports whether one answered.
	Coordinator bool     `json:"coordinator"`
	Workers     []Worker `json:"workers"`
	// Version and Protocol are the coordinator's.
	Version  string `json:"version,omitempty"`
	Protocol int    `json:"protocol,omitempty"`
	// Room is the number of bytes that are left for new instances and jobs, if
	// the coordinator knows it.
	Room *int64 `json:"room,omitempty"`
	// StoreFull says that no job starts until there is more room.
	StoreFull bool `json:"store_full,omitempty"`
}

// Page selects part of a list. A Limit of 0 means no limit.
type Page struct{ Offset, Limit int }
