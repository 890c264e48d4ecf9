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
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// An output replaces only an earlier output of its own kind. A file that holds
// an instance is refused, and any other is backed up.

const geoJSONEnding, solutionEnding = ".geojson", ".sol"

// checkForTour finds what would stop the files being written, before any time is spent on a tour.
func (f *outputFlags) checkForTour(ctx context.Context, inputs ...string) error {
	if err := checkOutput(ctx, "--output", f.path, inputs, ".tour", ".json", ".csv", geoJSONEnding, solutionEnding); err != nil {
		return err
	}
	for _, path := range f.tourFiles {
		if isStream(path) {
			continue
		}
		if err := checkOutput(ctx, "the tour file", strings.ReplaceAll(path, costMark, "0"), inputs); err != nil {
			return err
		}
	}
	return checkOutput(ctx, "--plot", f.plot, inputs, ".svg")
}

// checkFits finds what would stop a tour of file being written.
func (f *outputFlags) checkFits(file *format.File) error {
	if strings.EqualFold(filepath.Ext(f.path), geoJSONEnding) && file.Instance.Layout().Dimensions == 0 {
		return badInputf("--output %s: GeoJSON needs coordinates, and %s has none; use .json or .csv", f.path, file.Name)
	}
	if strings.EqualFold(filepath.Ext(f.path), solutionEnding) && (file.Instance.Route().Start == nil || file.Instance.Layout().Strokes != nil) {
		return badInputf("--output %s: a .sol file lists nodes after a depot; name one with --start, or use .json or .csv", f.path)
	}
	return nil
}

// checkOutput allows any ending if it is given none.
func checkOutput(ctx context.Context, flag, path string, inputs []string, endings ...string) error {
	switch {
	case path == "":
		return nil
	case endings != nil && !slices.Contains(endings, strings.ToLower(filepath.Ext(path))):
		return badInputf("%s %s: the name must end in %s", flag, path, strings.Join(endings, " or "))
	case slices.ContainsFunc(inputs, func(input string) bool { return isInput(path, input) }):
		return badInputf("%s %s would overwrite an input file", flag, path)
	case holdsInstance(ctx, path):
		return badInputf("%s %s would overwrite an input file: it holds an instance; name another file, or remove this one", flag, path)
	}
	if err := checkWritable(path); err != nil {
		return badInputf("%s %w", flag, err)
	}
	return context.Cause(ctx)
}

func checkWritable(path string) error {
	rehearsal := errors.New("rehearsal")
	if err := keep.Replace(path, func(io.Writer) error { return rehearsal }); !errors.Is(err, rehearsal) {
		return err
	}
	return nil
}

func isInput(path, input string) bool {
	if input == stdinPath {
		return isOpenAs(path, os.Stdin)
	}
	written, writtenErr := os.Stat(path)
	read, readErr := os.Stat(input)
	return writtenErr == nil && readErr == nil && os.SameFile(written, read)
}

func isOpenAs(path string, file *os.File) bool {
	named, namedErr := os.Stat(path)
	open, openErr := file.Stat()
	return namedErr == nil && openErr == nil && os.SameFile(named, open)
}

// isStream reports whether path is something to write into, such as /dev/stdout, and no file to replace.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (!info.Mode().IsRegular() && !info.IsDir() || isOpenAs(path, os.Stdout) || isOpenAs(path, os.Stderr))
}

// holdsInstance also holds for a file that is an instance only with the right flags.
func holdsInstance(ctx context.Context, path string) bool {
	if !hasContent(path) || slices.Contains([]kind.Kind{kind.Result, kind.Campaign}, kind.Of(path)) || plot.IsOwn(path) {
		return false
	}
	if kind.MayBeInstance(path) {
		return true
	}
	_, err := interruptible(ctx, func() (*format.File, error) { return format.ReadFile(path, format.Options{}) })
	return err == nil
}

func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

func isResult(path string) bool { return kind.Of(path) == kind.Result }

// replace writes a file, after backing up what it holds unless that isEarlierOutput.
func (a *app) replace(path string, isEarlierOutput func(path string) bool, write func(io.Writer) error) error {
	if hasContent(path) && !isEarlierOutput(path) {
		backup, err := keep.Backup(path)
		if err != nil {
			return err
		}
		a.console.Warn("%s held something else; its content is now in %s", path, backup)
	}
	return keep.Replace(path, write)
}
