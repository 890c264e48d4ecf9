package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// The limits on one row. They leave room for the largest matrix, and for a
// column that holds a whole outline.
const (
	MaxColumns  = 1 << 16
	MaxRowBytes = 16 << 20
)

// splitter cuts text into rows of fields. It reads what encoding/csv reads with
// LazyQuotes, but refuses a row over the limits before it has stored it, and
// can split at Blanks.
type splitter struct {
	r         *bufio.Reader
	delimiter byte
	lines     int // read so far

	rowBytes int
	fields   []string
	buffer   []byte
}

// next returns the next row, which the one after it overwrites, or io.EOF.
func (s *splitter) next() ([]string, error) {
	s.fields, s.rowBytes = s.fields[:0], 0
	rest, err := s.readLine()
	for more := true; more && err == nil; {
		if len(s.fields) == MaxColumns {
			return nil, fmt.Errorf("the row has more columns than the limit of %d", MaxColumns)
		}
		if s.delimiter != '\t' && rest != "" && (rest[0] <= ' ' || rest[0] > '~') {
			rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		}
		var field string
		if strings.HasPrefix(rest, `"`) {
			field, rest, more, err = s.cutQuoted(rest[1:])
		} else {
			field, rest, more = s.cut(rest)
		}
		s.fields = append(s.fields, field)
	}
	if err != nil {
		return nil, err
	}
	return s.fields, nil
}

// cut splits line at its first delimiter.
func (s *splitter) cut(line string) (field, rest string, more bool) {
	for i := range len(line) {
		if c := line[i]; c == s.delimiter || c == '\t' && s.delimiter == Blanks {
			return line[:i], line[i+1:], true
		}
	}
	return line, "", false
}

// cutQuoted reads a field from after its opening quote, across lines if need
// be. A quote inside it that is not doubled is text, as in 5" bolt.
func (s *splitter) cutQuoted(line string) (field, rest string, more bool, err error) {
	var b strings.Builder
	for {
		before, after, found := strings.Cut(line, `"`)
		b.WriteString(before)
		if !found {
			if line, err = s.readLine(); errors.Is(err, io.EOF) {
				return b.String(), "", false, nil
			} else if err != nil {
				return "", "", false, err
			}
			b.WriteByte('\n')
			continue
		}
		padding := len(after) - len(strings.TrimLeft(after, " \r"))
		if gap, rest, more := s.cut(after[:min(len(after), padding+1)]); len(gap) <= padding {
			return b.String(), after[min(len(after), padding+1)-len(rest):], more, nil
		}
		b.WriteByte('"')
		line = strings.TrimPrefix(after, `"`)
	}
}

// readLine returns the next line without its end.
func (s *splitter) readLine() (string, error) {
	s.buffer = s.buffer[:0]
	for {
		part, err := s.r.ReadSlice('\n')
		if s.rowBytes += len(part); s.rowBytes > MaxRowBytes {
			return "", fmt.Errorf("the row is longer than the limit of %d MiB, or a quote in it is not closed", MaxRowBytes>>20)
		}
		s.buffer = append(s.buffer, part...)
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case err != nil && (len(s.buffer) == 0 || !errors.Is(err, io.EOF)):
			return "", err
		default:
			s.lines++
			return strings.TrimRight(string(s.buffer), "\r\n"), nil
		}
	}
}
