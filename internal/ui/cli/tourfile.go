package cli

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// costMark stands for the tour's cost in the name of a parameter file's tour file.
const costMark = "$"

// writeTourFile writes one of a parameter file's tour files. It returns the
// file's path, or "" if no file has taken the tour.
func (a *app) writeTourFile(s outcome.Solution, name string) (string, error) {
	path := strings.ReplaceAll(name, costMark, terminal.Number(s.Result.Cost))
	write := func(w io.Writer) error { return s.Result.Write(w, ".tour") }
	if isStream(path) {
		return "", writeStream(path, write)
	}
	if cost, err := costOfTourIn(path, s.File); err == nil && cost < s.Result.Cost {
		a.console.Say("%s is left as it is: its tour costs %s, and this one %s.", path, terminal.Number(cost), terminal.Number(s.Result.Cost))
		return "", nil
	}
	return path, a.replace(path, isResult, write)
}

func costOfTourIn(path string, file *format.File) (float64, error) {
	written, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer written.Close()
	tour, err := file.ReadTour(written, path)
	if err != nil {
		return 0, err
	}
	return file.Instance.Cost(tour)
}

func writeStream(path string, write func(io.Writer) error) error {
	// Opened anew, a redirected stream would get a position of its own, and later output would overwrite the tour.
	for _, open := range []*os.File{os.Stdout, os.Stderr} {
		if isOpenAs(path, open) {
			return write(open)
		}
	}
	stream, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(stream), stream.Close())
}
