// Package reword puts the errors of package gtsp in a caller's own names and numbers.
package reword

import (
	"errors"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// FromZero returns m as a message that counts from 0 has it. A name stays.
func FromZero(m gtsp.Mention) gtsp.Mention {
	if !strings.HasSuffix(m.Text, `"`) {
		m.Text = strings.TrimRight(m.Text, "-0123456789") + strconv.Itoa(m.Index)
	}
	return m
}

// Error returns err with each Mention of the *gtsp.InputError or *gtsp.InfeasibleError in it
// changed. Only a node may get another Index. Any other error is returned as it is.
func Error(err error, change func(gtsp.Mention) gtsp.Mention) error {
	var before, after error
	if fault, ok := errors.AsType[*gtsp.InputError](err); ok {
		changed := *fault
		changed.Cause, changed.Subjects = rewrite(fault.Cause, fault.Subjects, change)
		before, after = fault, &changed
	} else if fault, ok := errors.AsType[*gtsp.InfeasibleError](err); ok {
		changed := *fault
		changed.Cause, changed.Subjects = rewrite(fault.Cause, fault.Subjects, change)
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

func rewrite(cause string, s gtsp.Subjects, change func(gtsp.Mention) gtsp.Mention) (string, gtsp.Subjects) {
	if s.Mentions == nil {
		return cause, s
	}
	var text strings.Builder
	changed, done := gtsp.Subjects{Clusters: s.Clusters, Links: s.Links}, 0
	for _, m := range s.Mentions {
		if m.At < done || m.At > len(cause) || !strings.HasPrefix(cause[m.At:], m.Text) {
			return cause, s // the cause has been rewritten since
		}
		text.WriteString(cause[done:m.At])
		done = m.At + len(m.Text)
		m = change(m)
		m.At = text.Len()
		text.WriteString(m.Text)
		changed.Mentions = append(changed.Mentions, m)
		if m.Kind == "node" || m.Kind == "stroke" {
			changed.Nodes = append(changed.Nodes, m.Index)
		}
	}
	return text.String() + cause[done:], changed
}
