package gtsp

import (
	"errors"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
)

// These names go once their callers have moved to Summary, Layout, limit and reword.

const MaxDimensions, MaxLinks, MaxMemberships, MaxPrecedences = limit.Dimensions, limit.Links, limit.Memberships, limit.Precedences

func (in *Instance) Positions() ([]Point, Metric) { return in.layout.Positions, in.layout.Metric }
func (in *Instance) Exit(node int) Point          { return in.layout.Exits[node] }
func (in *Instance) Metric() (Metric, bool) {
	if in.Points() == nil {
		return "", false
	}
	return in.layout.Metric, in.layout.Exact
}
func (in *Instance) Symmetric() bool      { return in.summary.Symmetric }
func (in *Instance) Forbids() bool        { return in.summary.Forbids }
func (in *Instance) Overlaps() bool       { return in.summary.Overlaps }
func (in *Instance) Ordered() bool        { return in.summary.Ordered }
func (in *Instance) StartCluster() int    { return in.summary.StartCluster }
func (in *Instance) FixedChains() [][]int { return in.summary.FixedChains }
func (in *Instance) WeightBound() int64   { return in.summary.WeightBound }
func (in *Instance) Bytes() int64         { return in.summary.Bytes }
func (in *Instance) Strokes() []Stroke    { return in.layout.Strokes }
func (in *Instance) Network() *Network    { return in.layout.Network }
func (in *Instance) Dimensions() int      { return in.layout.Dimensions }

// Reword returns err with each Mention of the *InputError or *InfeasibleError
// in it changed, as by Mention.FromZero. Any other error is returned as it is.
func Reword(err error, change func(Mention) Mention) error {
	var before, after error
	if fault, ok := errors.AsType[*InputError](err); ok {
		changed := *fault
		changed.Cause, changed.Subjects = fault.reword(fault.Cause, change)
		before, after = fault, &changed
	} else if fault, ok := errors.AsType[*InfeasibleError](err); ok {
		changed := *fault
		changed.Cause, changed.Subjects = fault.reword(fault.Cause, change)
		before, after = fault, &changed
	} else {
		return err
	}
	return &rewordedError{strings.Replace(err.Error(), before.Error(), after.Error(), 1), []error{after, err}}
}

// rewordedError lets errors.As find the changed error first, and then all that wrapped the old one.
type rewordedError struct {
	message string
	wrapped []error
}

func (e *rewordedError) Error() string   { return e.message }
func (e *rewordedError) Unwrap() []error { return e.wrapped }

func (s Subjects) reword(cause string, change func(Mention) Mention) (string, Subjects) {
	if s.Mentions == nil {
		return cause, s
	}
	var w wording
	done := 0
	for _, m := range s.Mentions {
		if m.At < done || m.At > len(cause) || !strings.HasPrefix(cause[m.At:], m.Text) {
			return cause, s // the cause has been rewritten since
		}
		w.text += cause[done:m.At]
		w.mention(change(m))
		done = m.At + len(m.Text)
	}
	return w.text + cause[done:], w.Subjects
}
