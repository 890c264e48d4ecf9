package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/keep"
	"github.com/myrmex-gtsp/myrmex/internal/files/kind"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// checkForTour finds what would stop the files being written, before any time
// is spent on a tour. No inputs, or standard input, mean that the instance
// could have come from any file.
func (f *outputFlags) checkForTour(ctx context.Context, inputs ...string) error {
	if err := checkWritable("--output", f.path, inputs, ".tour", ".json", ".csv"); err != nil {
		return err
	}
	for _, path := range f.tourFiles {
		if err := checkWritable("the tour file", strings.ReplaceAll(path, costMark, "0"), inputs); err != nil {
			return err
		}
	}
	if f.unknownSource = len(inputs) == 0 || slices.Contains(inputs, stdinPath); f.unknownSource {
		if err := refuseInstance(ctx, f.path); err != nil {
			return err
		}
	}
	return checkWritable("--plot", f.plot, inputs, ".svg")
}

// checkWritable allows any ending if it is given none.
func checkWritable(flag, path string, inputs []string, endings ...string) error {
	if path == "" {
		return nil
	}
	if endings != nil && !slices.Contains(endings, strings.ToLower(filepath.Ext(path))) {
		return badInputf("%s %s: the name must end in %s", flag, path, strings.Join(endings, " or "))
	}
	if slices.ContainsFunc(inputs, func(input string) bool { return isInput(path, input) }) {
		return badInputf("%s %s would overwrite an input file", flag, path)
	}
	rehearsal := errors.New("rehearsal")
	if err := format.WriteAtomically(path, func(io.Writer) error { return rehearsal }); !errors.Is(err, rehearsal) {
		return badInputf("%s %w", flag, err)
	}
	return nil
}

func isInput(path, input string) bool {
	written, writtenErr := os.Stat(path)
	read, readErr := os.Stat(input)
	if input == stdinPath {
		read, readErr = os.Stdin.Stat()
	}
	return writtenErr == nil && readErr == nil && os.SameFile(written, read)
}

// refuseInstance is for commands that cannot tell which file their instance came from.
func refuseInstance(ctx context.Context, output string) error {
	if !hasContent(output) || kind.Of(output) != kind.Other {
		return nil
	}
	if _, err := interruptible(ctx, func() (*format.File, error) { return format.ReadFile(output, format.Options{}) }); err != nil {
		return ctx.Err()
	}
	return badInputf("--output %s would overwrite an input file: it holds an instance", output)
}

func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}

// backUpOutput saves a campaign's rows from a tour, and also what may be the
// instance's own file, though it cannot be read without flags.
func (a *app) backUpOutput(f outputFlags) error {
	if k := kind.Of(f.path); k != kind.Campaign && (k == kind.Result || !f.unknownSource || !hasContent(f.path)) {
		return nil
	}
	backup, err := keep.Backup(f.path)
	if err == nil {
		a.console.Warn("%s held no tour; its content is now in %s", f.path, backup)
	}
	return err
}
