package campaign

import (
	"bytes"
	"context"
	"encoding/csv"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/kind"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// header begins every table of rows, and tells its version. The fingerprint
// follows the outcome, so that a row which a crash cut short matches no run.
var header = []string{
	"instance", "seed", "cost", "best_known", "gap_pct", "seconds", "stop_reason", "error",
	"iterations", "file", "job", "fingerprint", "settings", "release", "tour", "curve",
}

// WriteCSV writes a header and the rows. Users' text cannot become a formula.
func WriteCSV(w io.Writer, rows []Row) error {
	if _, err := io.WriteString(w, strings.Join(header, ",")+"\n"); err != nil {
		return err
	}
	return appendCSV(w, rows...)
}

func appendCSV(w io.Writer, rows ...Row) error {
	writer := csv.NewWriter(w)
	for _, r := range rows {
		gap := Gap(r.Cost, r.BestKnown)
		if gap != nil {
			*gap = math.Round(*gap*1e6) / 1e6
		}
		err := writer.Write([]string{
			table.Cell(r.Instance), strconv.FormatUint(r.Seed, 10), cell(r.Cost), cell(r.BestKnown), cell(gap),
			cell(&r.Seconds), string(r.StopReason), table.Cell(strings.Join(strings.Fields(r.Error), " ")),
			strconv.Itoa(r.Iterations), table.Cell(r.File), r.Job, r.Fingerprint, table.Cell(r.Settings), table.Cell(r.Release), table.Cell(r.Tour),
			table.Cell(curveCell(r.Curve)),
		})
		if err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

func cell(v *float64) string {
	if v == nil {
		return ""
	}
	return strconv.FormatFloat(*v, 'f', -1, 64)
}

// ReadTable returns the rows of the table at path. It passes over what a user has added: a note
// beside a finished run, and rows that are no runs, such as totals.
func ReadTable(path string) ([]Row, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, &text.Error{File: path, Err: text.WithoutPath(err)}
	}
	rows, err := readRows(path, content)
	rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Fingerprint == "" && r.Job == "" && r.StopReason == "" })
	for i, row := range rows {
		if row.reusable() {
			rows[i].Error = ""
		} else if row.Cost == nil && row.Error == "" {
			rows[i].Error = "the table has no exact cost for this run"
		}
	}
	return rows, err
}

// readFinished returns the rows of a table that need not be run again.
func readFinished(name string, content []byte) ([]Row, error) {
	rows, err := readRows(name, content)
	rows = slices.DeleteFunc(rows, func(r Row) bool { return !r.reusable() })
	return rows, err
}

// reusable goes by what a run did, and not by its error, where a user may have put a note.
func (r Row) reusable() bool {
	unsearched := r.StopReason == island.StopTimeLimit && r.Iterations == 0
	return r.Cost != nil && r.Fingerprint != "" && r.StopReason != "" && r.StopReason != island.StopCancelled && !unsearched
}

// readRows reads a table that WriteCSV wrote, also after a spreadsheet has saved
// it. With an error, it returns the rows above the damage.
func readRows(name string, content []byte) (rows []Row, err error) {
	if len(bytes.TrimSpace(content)) == 0 {
		return nil, nil
	}
	src, err := text.Dialect{}.Open(context.Background(), bytes.NewReader(content), name)
	if err != nil {
		return nil, err
	}
	h, found := table.FindHeader(src.Head, kind.IsCampaignHeader)
	if !found {
		return nil, src.Errorf(0, "it is not a campaign's table")
	}
	t := openTable(src, h)
	err = t.Each(func() error {
		rows = append(rows, parseRow(t))
		return nil
	})
	if err := t.Check(src); err != nil { // then any of the costs may be misread
		return nil, err
	}
	return rows, src.Finish(err)
}

// parseRow gives no cost to a row whose outcome is not all there.
func parseRow(t *table.Reader) Row {
	// A run is known by its fingerprint, so the encoding in which a spreadsheet has saved the names does not matter.
	field := func(titles ...string) string {
		column := t.Column(titles...)
		if column < 0 || column >= len(t.Row) {
			return ""
		}
		return strings.Clone(table.Uncell(t.Row[column]))
	}
	number := func(titles ...string) *float64 {
		if v, ok := t.Parse(field(titles...), t.Line); ok && text.Finite(v) {
			return &v
		}
		return nil
	}
	row := Row{
		Instance: field("instance"), BestKnown: number("best_known", "best known"), Error: field("error"), File: field("file"),
		StopReason: island.StopReason(field("stop_reason", "stop reason")), Job: field("job"), Fingerprint: field("fingerprint"),
		Tour: field("tour"), Settings: field("settings"), Release: field("release"), Curve: parseCurve(field("curve")),
	}
	row.Seed, _ = strconv.ParseUint(field("seed"), 10, 64) // the fingerprint covers it
	// WriteCSV writes no exponent, so a spreadsheet has rounded a cost that has one.
	rounded := strings.Contains(field("cost"), "E")
	if seconds, iterations := number("seconds"), number("iterations"); seconds != nil && iterations != nil && !rounded {
		if whole, ok := text.Whole(*iterations); ok {
			row.Cost, row.Seconds, row.Iterations = number("cost"), *seconds, whole
		}
	}
	return row
}
