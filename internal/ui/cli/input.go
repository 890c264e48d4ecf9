package cli

import (
	"context"
	"io"
	"os"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

const (
	stdinPath = "-"
	stdinName = "stdin"
)

func (a *app) readInstance(ctx context.Context, path string, problem *request.Problem, to request.Listener) (*format.File, error) {
	var content io.Reader
	if path == stdinPath {
		path, content = stdinName, standardInput(a.console)
	}
	file, err := problem.Read(ctx, path, content, to)
	return file, readFailure(ctx, err)
}

func warnAll(console *terminal.Console, warnings []string) {
	for _, warning := range warnings {
		console.Warn("%s", warning)
	}
}

func standardInput(console *terminal.Console) *os.File {
	if terminal.IsTerminal(os.Stdin) {
		console.Note("Reading from the terminal; end with Ctrl-D.")
	}
	return os.Stdin
}

func readTour(ctx context.Context, path string, console *terminal.Console) (tour *tourfile.Tour, err error) {
	if path == stdinPath {
		tour, err = text.Read(ctx, text.Dialect{}, standardInput(console), stdinName, tourfile.Read)
	} else {
		tour, err = text.ReadFile(ctx, text.Dialect{}, path, tourfile.Read)
	}
	return tour, readFailure(ctx, err)
}

// readFailure blames the file for err, unless the reading was stopped.
func readFailure(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return badInput(err)
}
