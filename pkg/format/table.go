package format

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

const delimiters = ",;\t|"

// header is the row that names a table's columns.
type header struct {
	// names are in lower case, without a unit such as " (m)".
	names     []string
	delimiter rune
	// offset and line say where the row begins.
	offset, line int
}

func (h header) has(names ...string) bool {
	return slices.ContainsFunc(h.names, func(name string) bool { return slices.Contains(names, name) })
}

// findHeader returns the first row of head that fits, whatever its delimiter.
func findHeader(head []byte, fits func(header) bool) (header, bool) {
	offset, number := 0, 1
	for line := range bytes.Lines(head) {
		if h, ok := asHeader(line, fits); ok {
			h.offset, h.line = offset, number
			return h, true
		}
		offset, number = offset+len(line), number+1
	}
	return header{}, false
}

func isHeader(line []byte, fits func(header) bool) bool {
	_, ok := asHeader(line, fits)
	return ok
}

func asHeader(line []byte, fits func(header) bool) (header, bool) {
	if !bytes.ContainsAny(line, delimiters) || !bytes.ContainsFunc(line, unicode.IsLetter) {
		return header{}, false
	}
	var best header
	for _, delimiter := range delimiters {
		names, err := newCSVReader(bytes.NewReader(line), delimiter).Read()
		if err != nil || len(names) <= max(1, len(best.names)) {
			continue
		}
		for i, name := range names {
			if unit := strings.IndexAny(name, "(["); unit > 0 {
				name = name[:unit]
			}
			names[i] = strings.ToLower(strings.Trim(trim(name), "#:* "))
		}
		if h := (header{names: names, delimiter: delimiter}); fits(h) {
			best = h
		}
	}
	return best, best.names != nil
}

func newCSVReader(r io.Reader, delimiter rune) *csv.Reader {
	c := csv.NewReader(r)
	c.Comma, c.FieldsPerRecord, c.ReuseRecord = delimiter, -1, true
	c.LazyQuotes = true // for names such as 5" bolt
	c.TrimLeadingSpace = delimiter != '\t'
	return c
}

// trim drops the blanks around a field, the invisible ones too.
func trim(field string) string {
	visible := func(c byte) bool { return ' ' < c && c <= '~' }
	if field != "" && visible(field[0]) && visible(field[len(field)-1]) {
		return field
	}
	return strings.TrimFunc(field, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
}

// table reads the rows below a header.
type table struct {
	src *source
	header
	notation

	row  []string
	line int
}

func newTable(src *source, h header) *table {
	return &table{src: src, header: h, notation: notation{commaIsLikely: h.delimiter == ';'}}
}

// eachRow calls visit with each row that is not empty.
func (t *table) eachRow(visit func() error) error {
	// A row may be as long as this many values, since it may have columns that we ignore.
	const valuesPerRow = 16
	if _, err := io.CopyN(io.Discard, t.src, int64(t.offset)); err != nil {
		return err
	}
	rows := newCSVReader(t.src, t.delimiter)
	_, err := rows.Read() // the header
	for err == nil {
		if t.row, err = rows.Read(); err != nil {
			break
		}
		line, _ := rows.FieldPos(0)
		t.line = t.header.line + line - 1
		if filled, err := t.tidyRow(); err != nil {
			return err
		} else if !filled {
			continue
		}
		t.src.values += valuesPerRow
		if err := visit(); err != nil {
			return err
		}
	}
	if !errors.Is(err, io.EOF) {
		return t.src.errorf(t.line, "%w", err)
	}
	return t.check(t.src)
}

// tidyRow trims the fields and reports whether they hold any data.
func (t *table) tidyRow() (bool, error) {
	end := 0
	for i, field := range t.row {
		if t.row[i] = trim(t.src.text(field, t.line)); t.row[i] != "" {
			end = i + 1
		}
		if strings.Contains(field, "\n") && strings.Count(field, string(t.delimiter)) >= len(t.names)-1 {
			return false, t.src.errorf(t.line, "the quote that opens %s is not closed", quote(field))
		}
	}
	if end > len(t.names) {
		return false, t.src.errorf(t.line, "the row has %d fields, but the header has %d; a field that holds %q needs quotes",
			end, len(t.names), t.delimiter)
	}
	comment := end == 1 && strings.HasPrefix(t.row[0], "#")
	return end > 0 && !comment, nil
}

// field returns a column of the current row, or "" if the row ends before it.
func (t *table) field(column int) string {
	if column >= len(t.row) {
		return ""
	}
	return t.row[column]
}

func (t *table) number(column int) (float64, error) {
	field := t.field(column)
	if field == "" {
		return 0, t.missing(column)
	}
	v, ok := t.parse(field, t.line)
	if !ok || !finite(v) {
		return 0, t.src.errorf(t.line, "%s in column %s is not a number", quote(field), quote(t.names[column]))
	}
	return v, nil
}

func (t *table) missing(column int) error {
	return t.src.errorf(t.line, "the row has no value in column %s", quote(t.names[column]))
}
