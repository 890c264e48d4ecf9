package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/reword"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// The exit codes, which scripts rely on.
const (
	exitOK         = 0
	exitFailure    = 1
	exitBadInput   = 2
	exitInfeasible = 3
	// exitClosedPipe is what a shell reports of a program that SIGPIPE has ended.
	exitClosedPipe = 141
)

// errReaderLeft says that a program such as head has read all that it wants.
var errReaderLeft = errors.New("standard output is closed")

// inputError is a fault in what the user typed or in one of their files.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput marks err, if there is one, as the user's to mend.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

func badInputf(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// tellError tells the error that ends a command. A program gets its place and its
// subjects as fields, and a text that counts from 0.
func (a *app) tellError(err error) {
	m := terminal.Message{Kind: terminal.KindError, Text: err.Error()}
	if !a.console.ForProgram() {
		a.console.Tell(m)
		return
	}
	m.Text = reword.Error(err, reword.FromZero).Error()
	if fault, ok := errors.AsType[*gtsp.InputError](err); ok {
		m.Nodes, m.Clusters = fault.Nodes, fault.Clusters
	} else if fault, ok := errors.AsType[*gtsp.InfeasibleError](err); ok {
		m.Nodes, m.Clusters = fault.Nodes, fault.Clusters
	}
	placed, _ := errors.AsType[*text.Error](err)
	if public, ok := errors.AsType[*format.Error](err); ok {
		placed = (*text.Error)(public)
	}
	if placed != nil {
		m.File, m.Line, m.Text = placed.File, placed.Line, strings.Replace(m.Text, text.Located(placed.File, placed.Line, ""), "", 1)
	}
	a.console.Tell(m)
}

func exitCode(err error) int {
	if err == nil {
		return exitOK
	}
	if errors.Is(err, errReaderLeft) {
		return exitClosedPipe
	}
	if _, ok := errors.AsType[*gtsp.InfeasibleError](err); ok {
		return exitInfeasible
	}
	if _, ok := errors.AsType[inputError](err); ok || errors.Is(err, transport.ErrAmbiguous) {
		return exitBadInput
	}
	if failure, ok := errors.AsType[*transport.Failure](err); ok && failure.Kind == transport.BadInput {
		return exitBadInput
	}
	return exitFailure
}
