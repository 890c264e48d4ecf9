package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

const (
	// Delimiters are the separators that a header may have.
	Delimiters = ",;\t|"
	// Blanks, as a delimiter, stands for any run of spaces and tabs.
	Blanks = ' '
)

// Header is the row that names a table's columns.
type Header struct {
	// Titles are as written. Names are in lower case and without a unit such as
	// " (m)", which is in Units.
	Titles, Names, Units []string
	Delimiter            byte
	// Line and offset say where the row begins.
	Line, offset int
	// Absent says that the row is data, and the Titles are made up.
	Absent bool
}

// NewHeader returns the header with the given titles.
func NewHeader(titles []string) Header {
	h := Header{Titles: make([]string, len(titles)), Names: make([]string, len(titles)), Units: make([]string, len(titles))}
	for i, title := range titles {
		h.Titles[i] = Trim(text.UTF8(title))
		name := h.Titles[i]
		if at := strings.IndexAny(name, "([（［"); at > 0 {
			name, h.Units[i] = name[:at], Trim(strings.Trim(name[at:], "()[]（）［］:* "))
		}
		h.Names[i] = strings.ToLower(strings.Trim(Trim(name), "#:* "))
	}
	return h
}

// Column returns the column with the earliest of the names, or -1.
func (h Header) Column(names ...string) int {
	for _, name := range names {
		if column := slices.Index(h.Names, name); column >= 0 {
			return column
		}
	}
	return -1
}

// Describe names a column for a message: by its name, or else by its number.
func (h Header) Describe(column int) string {
	if column < len(h.Names) && h.Names[column] != "" {
		return text.Quote(h.Names[column])
	}
	return strconv.Itoa(column + 1)
}

// FindHeader returns the first row of head that fits, whatever its delimiter.
// What stands above it is a title.
func FindHeader(head []byte, fits func(Header) bool) (Header, bool) {
	return FindHeaderBy(Delimiters, head, fits)
}

// FindHeaderBy is FindHeader for some Delimiters, or for Blanks.
func FindHeaderBy(delimiters string, head []byte, fits func(Header) bool) (Header, bool) {
	offset, number := 0, 1
	for line := range bytes.Lines(head) {
		if h, ok := asHeader(line, delimiters, fits); ok {
			h.offset, h.Line = offset, number
			return h, true
		}
		offset, number = offset+len(line), number+1
	}
	return Header{}, false
}

// IsHeader reports whether line is a header that fits.
func IsHeader(line []byte, fits func(Header) bool) bool {
	_, ok := asHeader(line, Delimiters, fits)
	return ok
}

func asHeader(line []byte, delimiters string, fits func(Header) bool) (best Header, ok bool) {
	if !bytes.ContainsFunc(line, unicode.IsLetter) {
		return Header{}, false
	}
	if delimiters == string(Blanks) {
		line = bytes.TrimSpace(line)
	} else if !bytes.ContainsAny(line, delimiters) { // a single column
		h := NewHeader(Split(line, delimiters[0]))
		h.Delimiter = delimiters[0]
		return h, fits(h)
	}
	for _, delimiter := range []byte(delimiters) {
		if bytes.IndexByte(line, delimiter) < 0 {
			continue
		}
		if titles := Split(line, delimiter); len(titles) > max(1, len(best.Names)) {
			h := NewHeader(titles)
			h.Delimiter = delimiter
			if fits(h) {
				best = h
			}
		}
	}
	return best, best.Names != nil
}

// HeaderAbove returns the header above the first row that isData. If the line
// there has not as many fields, the header is Absent.
func HeaderAbove(head []byte, delimiter byte, isData func(fields []string) bool) (h Header, found bool) {
	offset, number := 0, 1
	for line := range bytes.Lines(head) {
		switch fields := Split(line, delimiter); {
		case Trim(strings.Join(fields, "")) == "" || strings.HasPrefix(fields[0], "#"):
		case !isData(fields):
			h = NewHeader(fields)
			h.Delimiter, h.offset, h.Line = delimiter, offset, number
		case len(fields) == len(h.Names) && !slices.Contains(h.Names[1:], ""):
			return h, true
		default:
			h = NewHeader(make([]string, len(fields)))
			for i := range fields {
				h.Titles[i] = "column " + strconv.Itoa(i+1)
			}
			h.Delimiter, h.offset, h.Line, h.Absent = delimiter, offset, number, true
			return h, true
		}
		offset, number = offset+len(line), number+1
	}
	return Header{}, false
}
