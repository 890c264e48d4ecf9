package wire

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// MaxInlineWork is the size up to which a plan's work travels in each task.
// More is stored once, in Plans.
const MaxInlineWork = 4 << 10

// EpochID names one epoch of a job.
type EpochID struct {
	Job string
	// Attempt counts how often the job has had to start over.
	Attempt, Epoch int
}

// Key returns the key of the epoch's plan, which starts all its other keys.
func (e EpochID) Key() string { return Key(e.Job, strconv.Itoa(e.Attempt), strconv.Itoa(e.Epoch)) }

// StateKey returns the key of an island's state after the epoch.
func (e EpochID) StateKey(island int) string { return Key(e.Key(), strconv.Itoa(island)) }

// TaskID names one try at one island's epoch. It is the key of the task and of
// its outcome, so even a task that cannot be decoded can be answered.
type TaskID struct {
	EpochID
	Island, Try int
}

// Key returns the id as a key.
func (id TaskID) Key() string { return Key(id.StateKey(id.Island), strconv.Itoa(id.Try)) }

// ParseTaskID reads what Key wrote.
func ParseTaskID(key string) (TaskID, error) {
	var id TaskID
	job, numbers, _ := strings.Cut(key, ".")
	id.Job = job
	_, err := fmt.Sscanf(numbers, "%d.%d.%d.%d", &id.Attempt, &id.Epoch, &id.Island, &id.Try)
	if err != nil || !ValidID(job) || id.Key() != key || min(id.Attempt, id.Epoch, id.Island, id.Try) < 0 {
		return TaskID{}, fmt.Errorf("%w: %q names no task", ErrUnreadable, key)
	}
	return id, nil
}

// ValidID reports whether id is a UUID in its usual spelling, and so is safe
// in a subject.
func ValidID(id string) bool {
	parsed, err := uuid.Parse(id)
	return err == nil && parsed.String() == id
}

// Task is all that a worker needs to run one island's epoch.
type Task struct {
	Instance  string          `json:"instance"`
	WarmStart string          `json:"warm_start,omitempty"`
	Settings  island.Settings `json:"settings"` // without InitialTour
	// Sources is this island's row of the plan.
	Sources []int `json:"sources,omitempty"`
	// Joining is the plan's.
	Joining int `json:"joining,omitempty"`
	// TimeLeft, if set, is how long the epoch may search.
	TimeLeft time.Duration `json:"time_left,omitempty"`
	// Work is empty if WorkStored is set.
	Work       []byte `json:"work,omitempty"`
	WorkStored bool   `json:"work_stored,omitempty"`
	// ModelBytes and EpochBytes let a worker refuse what it has no room for,
	// before it loads anything.
	ModelBytes int64 `json:"model_bytes"`
	EpochBytes int64 `json:"epoch_bytes"`
}

func (t Task) validate(id TaskID) error {
	const absurdBytes = 1 << 60
	islands := t.Settings.Islands
	valid := islands <= island.MaxIslands && id.Island < islands && len(t.Sources) <= island.MaxIslands && t.Joining >= 0 &&
		min(t.ModelBytes, t.EpochBytes) >= 0 && max(t.ModelBytes, t.EpochBytes) < absurdBytes
	for _, source := range t.Sources {
		valid = valid && source >= 0 && source < islands
	}
	if !valid {
		return fmt.Errorf("%w: the task's islands or sizes are out of range", ErrUnreadable)
	}
	return nil
}

// Verdict says how a task ended.
type Verdict string

// The verdicts.
const (
	// Complete is a whole epoch, whose state is stored.
	Complete Verdict = "complete"
	// Cut is an epoch that was halted. Its report, if any, is only for Run.Halt.
	Cut Verdict = "cut"
	// Expired is like Cut, for an epoch that has used up the task's TimeLeft.
	Expired Verdict = "expired"
	// Lost means that a state or the plan was not there to be read.
	Lost Verdict = "lost"
	// TooLarge means that the task is beyond this worker's memory.
	TooLarge Verdict = "too_large"
	// Broken is any other failure.
	Broken Verdict = "broken"
)

// Outcome is a worker's answer to a task, stored in Reports.
type Outcome struct {
	// Protocol is the worker's. Finish sets it.
	Protocol int        `json:"protocol,omitempty"`
	Verdict  Verdict    `json:"verdict"`
	Reason   string     `json:"reason,omitempty"`
	Worker   string     `json:"worker"`
	Report   run.Report `json:"report,omitempty"`
	// StateAt is the First of the state's Stamp.
	StateAt uint64 `json:"state_at,omitempty"`
	// StateBytes is its size.
	StateBytes int64 `json:"state_bytes,omitempty"`
	// Search is the time spent in the colony.
	Search time.Duration `json:"search,omitempty"`
}
