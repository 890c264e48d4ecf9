// Package table reads delimited text as people and spreadsheets save it: with
// any separator, a title above the header, empty rows, and local spellings of
// numbers. It knows nothing of what the columns mean.
package table

import (
	"bufio"
	"bytes"
	"context"
	"encoding/csv"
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
	src       *text.Source
	head      []byte
	rows      *csv.Reader
	leadBytes int      // the length of the current row's first field, untrimmed
	records   *Records // nil for delimited text
	record    int      // the number of the current one, since all may stand on one line

	// Row holds the current row's fields, trimmed but perhaps not in UTF-8, and Line is where
	// it begins. The next row overwrites the slice. A field keeps its whole row
	// in memory, so clone one that is to be stored.
	Row  []string
	Line int
}

// NewReader returns a reader for src, of which nothing has been read yet. For a
// table with no header, give a Header that has only a Delimiter.
func NewReader(src *text.Source, h Header) *Reader {
	return &Reader{src: src, head: slices.Clone(src.Head), Header: h, Notation: text.Notation{Mark: src.Decimal, Between: h.Delimiter}}
}

// Each calls visit for each row that is neither empty nor a # comment. At the
// end it refuses a table whose numbers can be read in two ways.
func (t *Reader) Each(visit func() error) error {
	if t.records != nil {
		return t.eachRecord(visit)
	}
	if _, err := io.CopyN(io.Discard, t.src, int64(t.offset)); err != nil {
		return err
	}
	limit := &rowLimit{Reader: t.src, delimiter: t.Delimiter}
	t.rows = newSplitter(bufio.NewReaderSize(limit, 64<<10), t.Delimiter, t.head)
	// Between single blanks and bare numbers, dropping the odd empty field is quicker than trimming each.
	plain := t.Delimiter == Blanks && t.Names == nil && !bytes.ContainsRune(t.head, '"') && !bytes.Contains(t.head, []byte("  "))
	t.rows.TrimLeadingSpace = t.rows.TrimLeadingSpace && !plain
	above := max(0, t.Header.Line-1)
	for atHeader := t.Names != nil && !t.Absent; ; atHeader = false {
		var err error
		t.Line, limit.bytes, limit.delimiters = t.Line+1, 0, 0
		t.Row, err = t.rows.Read()
		if errors.Is(err, io.EOF) {
			return t.Check(t.src)
		} else if err != nil {
			return t.Errorf("%w", err)
		}
		line, _ := t.rows.FieldPos(0)
		t.Line, t.leadBytes = above+line, len(t.Row[0])
		if plain {
			t.Row = slices.DeleteFunc(t.Row, func(field string) bool { return field == "" })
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

// Rows is Each for a reader that leaves its faults with the Source.
func (t *Reader) Rows(visit func()) {
	t.src.FailWith(0, t.Each(func() error { visit(); return t.src.Failure() }))
}

func (t *Reader) eachRecord(visit func() error) error {
	t.Row = make([]string, len(t.Names))
	for i, row := range t.records.rows {
		t.Row, t.Line, t.record = t.records.unpack(t.Row, i), int(row.line), i+1
		if err := context.Cause(t.src.Context()); err != nil {
			return t.src.Errorf(0, "reading was stopped: %w", err)
		}
		if err := visit(); err != nil {
			return err
		}
	}
	return t.Check(t.src)
}

// Marked reports whether the current row begins with a mark for comments that is not in quotes.
func (t *Reader) Marked() bool {
	if t.records != nil || t.Row[0] == Unmarked(t.Row[0]) {
		return false
	}
	if len(t.Row) == 1 {
		return true
	}
	_, first := t.rows.FieldPos(0)
	_, second := t.rows.FieldPos(1)
	return second-first < t.leadBytes+len(`"",`)
}

// Unmarked returns what follows the #, // or % with which a field begins.
func Unmarked(field string) string {
	if field != "" && (field[0] == '#' || field[0] == '%' || strings.HasPrefix(field, "//")) {
		return strings.TrimLeft(field, field[:1])
	}
	return field
}

// Sample returns the first rows that are neither empty nor comments, trimmed.
func (t *Reader) Sample() (rows [][]string) {
	if t.records != nil {
		const mostCells = 1 << 14
		for i := 0; i < t.records.Len() && i*len(t.Names) < mostCells; i++ {
			rows = append(rows, t.records.unpack(make([]string, len(t.Names)), i))
		}
		return rows
	}
	whole := t.head[t.offset:]
	if len(t.head) == text.HeadBytes { // the last line may be cut short
		whole = whole[:bytes.LastIndexByte(whole, '\n')+1]
	}
	found, _ := newSplitter(bytes.NewReader(whole), t.Delimiter, t.head).ReadAll() // lazy quotes leave no error
	for i, row := range found {
		for column := range row {
			row[column] = Trim(row[column])
		}
		if (i > 0 || t.Absent) && strings.Join(row, "") != "" && !strings.HasPrefix(row[0], "# ") {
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
		t.Row[i] = Trim(field)
		if t.Row[i] != "" {
			end, filled = i+1, filled+1
		}
		if t.Names != nil && len(field) >= len(t.Names) && strings.Contains(field, "\n") && strings.Count(field, string(t.Delimiter)) >= len(t.Names)-1 {
			return 0, t.Errorf("the quote that opens %s is not closed", text.Quote(field))
		}
	}
	switch {
	case end == 1 && len(t.Names) != 1 && t.Marked():
		return 0, nil
	case t.Names != nil && end > len(t.Names) && !t.Marked():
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

// Filled is Field for a column that must have a value.
func (t *Reader) Filled(column int) string {
	field := t.Field(column)
	if field == "" {
		t.Fail("the row has no value in column %s", t.Describe(column))
	}
	return field
}

// Number returns a column of the current row, which must be a finite number.
func (t *Reader) Number(column int) float64 {
	v, ok := t.Parse(t.Filled(column), t.Line)
	if !ok || !text.Finite(v) {
		t.Fail("%s in column %s is not a number", text.Quote(t.Field(column)), t.Describe(column))
	}
	return v
}

// Fail ends the reading at the current row.
func (t *Reader) Fail(format string, args ...any) { t.src.FailWith(0, t.Errorf(format, args...)) }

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
