// Package table reads delimited text as people and spreadsheets save it: with
// any separator, a title above the header, empty rows, and local spellings of
// numbers. It knows nothing of what the columns mean.
package table

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// ValuesPerRow is what a row counts for under the limit on a file's size, since
// it may have columns that we ignore.
const ValuesPerRow = 16

// Reader reads the rows below a header.
type Reader struct {
	Header
	text.Notation
	src     *text.Source
	records *Records // nil for delimited text
	record  int      // the number of the current one, since all may stand on one line

	// Row holds the current row's fields, trimmed but perhaps not in UTF-8, and Line is where
	// it begins. The next row overwrites the slice. A field keeps its whole row
	// in memory, so clone one that is to be stored.
	Row  []string
	Line int
}

// NewReader returns a reader for src, of which nothing has been read yet. For a
// table with no header, give a Header that has only a Delimiter.
func NewReader(src *text.Source, h Header) *Reader {
	return &Reader{src: src, Header: h, Notation: text.Notation{Mark: src.Decimal, Between: h.Delimiter}}
}

// Each calls visit for each row that is neither empty nor a # comment. At the
// end it refuses a table whose numbers can be read in two ways.
func (t *Reader) Each(visit func() error) error {
	if t.records != nil {
		err := t.records.each(func(fields []string, line int) error {
			t.Row, t.Line, t.record = fields, line, t.record+1
			if err := context.Cause(t.src.Context()); err != nil {
				return t.src.Errorf(0, "reading was stopped: %w", err)
			}
			return visit()
		})
		return cmp.Or(err, t.Check(t.src))
	}
	if _, err := io.CopyN(io.Discard, t.src, int64(t.offset)); err != nil {
		return err
	}
	rows := splitter{r: bufio.NewReaderSize(t.src, 64<<10), delimiter: t.Delimiter, lines: max(0, t.Header.Line-1)}
	for atHeader := t.Names != nil; ; atHeader = false {
		t.Line = rows.lines + 1
		var err error
		if t.Row, err = rows.next(); errors.Is(err, io.EOF) {
			return t.Check(t.src)
		} else if err != nil {
			return t.Errorf("%w", err)
		}
		if atHeader {
			continue
		}
		filled, err := t.tidyRow()
		if err == nil && filled > 0 {
			t.src.Values += int64(max(ValuesPerRow, filled))
			err = visit()
		}
		if err != nil {
			return err
		}
	}
}

// Sample returns some of the first rows, trimmed. It must be called before Each.
func (t *Reader) Sample() (rows [][]string) {
	if t.records != nil {
		const mostCells = 1 << 16
		_ = t.records.each(func(fields []string, _ int) error { // the error only ends the loop
			if rows = append(rows, slices.Clone(fields)); len(rows)*len(fields) > mostCells {
				return io.EOF
			}
			return nil
		})
		return rows
	}
	s := splitter{r: bufio.NewReader(bytes.NewReader(t.src.Head[t.offset:])), delimiter: t.Delimiter}
	_, err := s.next() // the header
	for err == nil {
		var fields []string
		if fields, err = s.next(); slices.ContainsFunc(fields, func(field string) bool { return Trim(field) != "" }) {
			row := make([]string, len(fields))
			for i, field := range fields {
				row[i] = Trim(field)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// tidyRow trims the fields and counts those that hold data.
func (t *Reader) tidyRow() (filled int, err error) {
	end := 0
	for i, field := range t.Row {
		if field == "" {
			continue
		}
		if t.Row[i] = Trim(field); t.Row[i] != "" {
			end, filled = i+1, filled+1
		}
		if t.Names != nil && strings.Contains(field, "\n") && strings.Count(field, string(t.Delimiter)) >= len(t.Names)-1 {
			return 0, t.Errorf("the quote that opens %s is not closed", text.Quote(field))
		}
	}
	switch {
	case end == 1 && strings.HasPrefix(t.Row[0], "#"):
		return 0, nil
	case t.Names != nil && end > len(t.Names):
		return 0, t.Errorf("the row has %d fields, but the header has %d; a field that holds %q needs quotes", end, len(t.Names), t.Delimiter)
	}
	return filled, nil
}

// Field returns a column of the current row, or "" if the row has no such column.
func (t *Reader) Field(column int) string {
	if column < 0 || column >= len(t.Row) {
		return ""
	}
	return t.src.Decode(t.Row[column], t.Line)
}

// Number returns a column of the current row, which must be a finite number.
func (t *Reader) Number(column int) (float64, error) {
	field := t.Field(column)
	if field == "" {
		return 0, t.Missing(column)
	}
	v, ok := t.Parse(field, t.Line)
	if !ok || !text.Finite(v) {
		return 0, t.Errorf("%s in column %s is not a number", text.Quote(field), t.Describe(column))
	}
	return v, nil
}

// Missing is the error for an empty field that must have a value.
func (t *Reader) Missing(column int) error {
	return t.Errorf("the row has no value in column %s", t.Describe(column))
}

// Errorf returns an error at the current row.
func (t *Reader) Errorf(format string, args ...any) error {
	if t.records != nil {
		return t.src.Errorf(t.Line, "record %d: %w", t.record, fmt.Errorf(format, args...))
	}
	return t.src.Errorf(t.Line, format, args...)
}

// Trim drops the blanks around a field, the invisible ones too.
func Trim(field string) string {
	visible := func(c byte) bool { return ' ' < c && c <= '~' }
	if field != "" && visible(field[0]) && visible(field[len(field)-1]) {
		return field
	}
	return strings.TrimFunc(field, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
}

// Flag reads a cell that says yes or no. An empty one says no.
func Flag(field string) (yes, ok bool) {
	switch strings.ToLower(field) {
	case "yes", "true", "1", "1.0":
		return true, true
	case "no", "false", "0", "0.0", "":
		return false, true
	}
	return false, false
}

// Cell returns field in a form that no spreadsheet takes for a formula, by
// putting an apostrophe before it where one would.
func Cell(field string) string {
	if _, length, _ := text.PlainNumber([]byte(field)); length == len(field) {
		return field
	}
	if strings.IndexAny(strings.TrimSpace(field), "=+-@＝＋－＠") == 0 || strings.IndexAny(field, "\t\r\n") == 0 {
		return "'" + field
	}
	return field
}

// Uncell drops the apostrophe that Cell has put before a field.
func Uncell(field string) string {
	if rest, marked := strings.CutPrefix(field, "'"); marked && Cell(rest) == field {
		return rest
	}
	return field
}
