package terminal

import (
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize/english"
)

// WriteTable writes rows in aligned columns, with every cell made safe.
func WriteTable(w io.Writer, rows [][]string) error {
	var text strings.Builder
	for _, row := range rows {
		for i, cell := range row {
			if i > 0 {
				text.WriteByte('\t')
			}
			text.WriteString(Safe(cell))
		}
		text.WriteByte('\n')
	}
	var aligned strings.Builder // tabwriter writes cell by cell
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, text.String()); err != nil {
		return err
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, aligned.String())
	return err
}

// Number spells v in full, never with an exponent.
func Number(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// Count spells n with its noun, as in "1 run" and "2 runs".
func Count(n int, noun string) string { return strconv.Itoa(n) + " " + english.PluralWord(n, noun, "") }

// Seconds spells a time to about three digits.
func Seconds(seconds float64) string {
	switch {
	case seconds < 1:
		return strconv.FormatFloat(seconds, 'f', 3, 64) + "s"
	case seconds < 60:
		return strconv.FormatFloat(seconds, 'f', 1, 64) + "s"
	}
	return (time.Duration(seconds) * time.Second).String()
}
