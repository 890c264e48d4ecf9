package wire

import (
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/run"
)

// Tasks and their outcomes travel by core NATS, which stores nothing. A worker's
// heartbeat lists what it is working on, so the coordinator notices what is lost.

// Order is a coordinator's word to one worker.
type Order struct {
	// Task, if set, is a marshalled Task, to be answered on ReplyTo under its Ticket.
	Task    []byte `json:"task,omitempty"`
	Ticket  uint64 `json:"ticket,omitempty"`
	ReplyTo string `json:"reply_to,omitempty"` // the id in OutcomesFor
	// Again says that the task has been given out before.
	Again bool `json:"again,omitempty"`
	// Stop lists tickets whose tasks must end now, and report what they have.
	Stop []uint64 `json:"stop,omitempty"`
}

// Holding is the part of a heartbeat that only coordinators read.
type Holding struct {
	Tickets []uint64 `json:"tickets,omitempty"`
}

// Attempt is one coordinator's go at a job, from a checkpoint on. It is part of every
// key, since another attempt may plan other epochs.
type Attempt struct {
	Job    string `json:"job"`
	Number int    `json:"number"`
}

// Key returns the key of something of a task's, such as the value in a slot.
func (a Attempt) Key(id run.TaskID, what any) string {
	return fmt.Sprintf("%s.%d.%d.%d.%v", a.Job, a.Number, id.Epoch, id.Island, what)
}

// ValidID reports whether id is a UUID in its usual spelling, and so is safe
// in a subject.
func ValidID(id string) bool {
	parsed, err := uuid.Parse(id)
	return err == nil && parsed.String() == id
}

// Task is all that a worker needs to run one island's epoch.
type Task struct {
	run.Task
	Attempt   Attempt      `json:"attempt"`
	Instance  string       `json:"instance"`
	WarmStart string       `json:"warm_start,omitempty"`
	Settings  run.Settings `json:"settings"` // without InitialTour
	// Places says where each of the Reads is. WorkAt, if set, holds a Work that is too
	// large for a message.
	Places []Place `json:"places,omitempty"`
	WorkAt *Place  `json:"work_at,omitempty"`
	// OnDisk says that the task's values are for a checkpoint.
	OnDisk bool `json:"on_disk,omitempty"`
	// TimeLeft, if set, is how long the epoch may search.
	TimeLeft time.Duration `json:"time_left,omitempty"`
	// ModelBytes and EpochBytes are what the worker must set aside.
	ModelBytes int64 `json:"model_bytes"`
	EpochBytes int64 `json:"epoch_bytes"`
}

// DecodeTask reads and validates an Order's Task.
func DecodeTask(data []byte) (Task, error) {
	const absurdBytes = 1 << 60
	t, err := Unmarshal[Task](data)
	valid := ValidID(t.Attempt.Job) && len(t.Places) == len(t.Reads) && len(t.Reads) <= run.MaxIslands &&
		min(t.ModelBytes, t.EpochBytes) >= 0 && max(t.ModelBytes, t.EpochBytes) < absurdBytes
	if err == nil && !valid {
		err = fmt.Errorf("%w: the task's id, reads or sizes are out of range", ErrUnreadable)
	}
	return t, err
}

// Verdict says how a task ended.
type Verdict string

// The verdicts.
const (
	// Complete is a whole epoch, whose values are stored.
	Complete Verdict = "complete"
	// Cut is an epoch that was stopped, through no fault of the task. Its report, if
	// any, is only for Run.Interrupt.
	Cut Verdict = "cut"
	// Expired is like Cut, for an epoch that has used up the task's TimeLeft.
	Expired Verdict = "expired"
	// Lost means that something that the task reads was not there.
	Lost Verdict = "lost"
	// Broken is any other failure.
	Broken Verdict = "broken"
)

// Outcome is a worker's answer to a task.
type Outcome struct {
	Ticket  uint64  `json:"ticket"`
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason,omitempty"`
	// ReportAt, if set, holds a Report that is too large for a message.
	Report   []byte `json:"report,omitempty"`
	ReportAt *Place `json:"report_at,omitempty"`
	// Values says where the task's values are.
	Values Shelved `json:"values,omitzero"`
	// Search is the time spent in the colony.
	Search time.Duration `json:"search,omitempty"`
}
