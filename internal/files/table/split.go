package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// The limits on one row. They leave room for the largest matrix, and for a
// column that holds a whole outline.
const (
	maxDelimiters = 1 << 21
	maxRowBytes   = 16 << 20
)

// newSplitter reads rows whose fields may have stray quotes, as in 5" bolt. Head is the text's start.
func newSplitter(r io.Reader, delimiter byte, head []byte) *csv.Reader {
	if delimiter == Blanks {
		r = text.Replacing(r, '\t', Blanks)
	}
	rows := csv.NewReader(r)
	rows.Comma, rows.FieldsPerRecord, rows.LazyQuotes, rows.ReuseRecord = rune(delimiter), -1, true, true
	rows.TrimLeadingSpace = delimiter == Blanks || delimiter != '\t' && bytes.Contains(head, []byte(` "`))
	return rows
}

// Split returns the untrimmed fields of one line.
func Split(line []byte, delimiter byte) []string {
	switch {
	case bytes.IndexByte(line, '"') >= 0:
		fields, _ := newSplitter(bytes.NewReader(line), delimiter, line).Read() // lazy quotes leave no error
		return fields
	case delimiter == Blanks:
		return strings.Fields(string(line))
	}
	return strings.Split(strings.TrimRight(string(line), "\r\n"), string(delimiter))
}

// rowLimit fails once too much has been read since it was last reset, since a csv.Reader stores any row whole.
type rowLimit struct {
	io.Reader
	delimiter         byte
	bytes, delimiters int
}

func (l *rowLimit) Read(p []byte) (int, error) {
	if l.bytes > maxRowBytes || l.delimiters > maxDelimiters {
		return 0, fmt.Errorf("the row is longer than the limit of %d MiB or %d fields, or a quote in it is not closed", maxRowBytes>>20, maxDelimiters)
	}
	n, err := l.Reader.Read(p)
	l.bytes, l.delimiters = l.bytes+n, l.delimiters+bytes.Count(p[:n], []byte{l.delimiter})
	return n, err
}
