package campaign

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// header begins every table of rows. The fingerprint stands last, so that a
// row which a crash cut short matches no run.
var header = []string{
	"instance", "seed", "cost", "best_known", "gap_pct", "seconds", "stop_reason", "error",
	"iterations", "file", "job", "fingerprint",
}

// WriteCSV writes a header and the rows. Users' text cannot become a formula.
func WriteCSV(w io.Writer, rows []Row) error {
	if _, err := io.WriteString(w, strings.Join(header, ",")+"\n"); err != nil {
		return err
	}
	return appendCSV(w, rows...)
}

func appendCSV(w io.Writer, rows ...Row) error {
	table := csv.NewWriter(w)
	for _, r := range rows {
		gap := Gap(r.Cost, r.BestKnown)
		if gap != nil {
			*gap = math.Round(*gap*1e6) / 1e6
		}
		err := table.Write([]string{
			format.Cell(r.Instance), strconv.FormatUint(r.Seed, 10), cell(r.Cost), cell(r.BestKnown), cell(gap),
			cell(&r.Seconds), string(r.StopReason), format.Cell(r.Error),
			strconv.Itoa(r.Iterations), format.Cell(r.File), r.Job, r.Fingerprint,
		})
		if err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

func cell(v *float64) string {
	if v == nil {
		return ""
	}
	return strconv.FormatFloat(*v, 'f', -1, 64)
}

// readFinished returns the outcomes of the finished runs in a table that
// WriteCSV wrote, by fingerprint, and passes over all else. It leaves out what
// describes a run and not its outcome: Instance, Seed, BestKnown and File.
func readFinished(table []byte) map[string]Row {
	finished := map[string]Row{}
	var titles []string
	// Line by line, so that a damaged row cannot swallow the next.
	for line := range bytes.Lines(table) {
		cells, err := csv.NewReader(bytes.NewReader(line)).Read()
		if titles == nil {
			titles = cells
		} else if err == nil && len(cells) == len(titles) {
			if row, ok := parseOutcome(titles, cells); ok {
				finished[row.Fingerprint] = row
			}
		}
	}
	return finished
}

func parseOutcome(titles, cells []string) (Row, bool) {
	get := func(title string) string {
		if at := slices.Index(titles, title); at >= 0 {
			return cells[at]
		}
		return ""
	}
	cost, costErr := strconv.ParseFloat(get("cost"), 64)
	seconds, secondsErr := strconv.ParseFloat(get("seconds"), 64)
	iterations, iterationsErr := strconv.Atoi(get("iterations"))
	row := Row{
		Cost: &cost, Seconds: seconds, StopReason: island.StopReason(get("stop_reason")),
		Iterations: iterations, Job: get("job"), Fingerprint: get("fingerprint"),
	}
	sum := cost + seconds
	parsed := costErr == nil && secondsErr == nil && iterationsErr == nil && !math.IsNaN(sum) && !math.IsInf(sum, 0)
	return row, parsed && row.Finished() && row.Fingerprint != ""
}

// holdsRows reports whether the file at path begins as WriteCSV's tables do.
func holdsRows(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	want := strings.Join(header[:5], ",")
	start := make([]byte, len(want))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == want
}
