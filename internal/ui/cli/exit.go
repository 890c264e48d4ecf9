package cli

import (
	"errors"
	"fmt"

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
	if _, ok := errors.AsType[inputError](err); ok {
		return exitBadInput
	}
	if failure, ok := errors.AsType[*transport.Failure](err); ok && failure.Kind == transport.BadInput {
		return exitBadInput
	}
	return exitFailure
}
