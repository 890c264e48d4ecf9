package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// headBytes is how much of a file detection looks at.
	headBytes = 32 << 10

	// A file may unpack to freeBytes, and to bytesPerValue more for each value
	// read so far, up to maxBytes. So endless filler is refused early.
	maxBytes      = 32 << 30
	freeBytes     = 64 << 20
	bytesPerValue = 256

	maxWarnings = 20
)

// source is a file as plain text: unpacked, without a byte-order mark, and in
// UTF-8 or a code page, which only matters to text.
type source struct {
	name string
	r    *bufio.Reader
	// head is the start of the text. It is valid until the first Read.
	head   []byte
	packed bool

	bytes, values int64
	failure       error // why reading ended before the file did

	legacy   bool // some text was not UTF-8
	warnings []string
}

func newSource(r io.Reader, name string) (*source, error) {
	s := &source{name: name}
	s.open(r)
	if s.packed = bytes.HasPrefix(s.head, []byte("\x1f\x8b")); s.packed {
		unpacked, err := gzip.NewReader(s.r)
		if err != nil {
			return nil, s.errorf(0, "the gzip data is damaged: %w", err)
		}
		s.open(unpacked)
	}
	if wide := wideEncoding(s.head); wide != nil {
		s.open(wide.NewDecoder().Reader(s.r))
	}
	if bytes.IndexByte(s.head, '\n') < 0 && bytes.Count(s.head, []byte("\r")) > 1 {
		s.open(returnsAsNewlines{s.r})
	}
	for bytes.HasPrefix(s.head, []byte(byteOrderMark)) {
		skipped, _ := s.r.Discard(len(byteOrderMark)) // cannot fail: they are buffered
		s.head = s.head[skipped:]
	}
	if s.failure != nil {
		return nil, s.failure
	}
	if kind := binaryKind(s.head); kind != "" {
		return nil, s.errorf(0, "this is a binary file%s", kind)
	}
	if len(s.head) < headBytes/2 && len(bytes.TrimSpace(s.head)) == 0 {
		return nil, s.errorf(0, "the file is empty")
	}
	return s, nil
}

const byteOrderMark = "\ufeff"

func (s *source) open(r io.Reader) {
	s.r = bufio.NewReaderSize(&stickyReader{r: r}, headBytes)
	var err error
	s.head, err = s.r.Peek(headBytes)
	s.noteFailure(err)
}

func (s *source) Read(p []byte) (int, error) {
	if limit := min(maxBytes, freeBytes+s.values*bytesPerValue); s.bytes > limit && s.failure == nil {
		s.failure = s.errorf(0, "the unpacked size is over the limit: %d MiB of text for %d values", limit>>20, s.values)
	}
	if s.failure != nil {
		return 0, s.failure
	}
	n, err := s.r.Read(p)
	s.bytes += int64(n)
	s.noteFailure(err)
	return n, err
}

func (s *source) noteFailure(err error) {
	switch {
	case err == nil || errors.Is(err, io.EOF) || s.failure != nil:
	case s.packed:
		s.failure = s.errorf(0, "the gzip data is damaged or cut short: %w", withoutPath(err))
	default:
		s.failure = s.errorf(0, "%w", withoutPath(err))
	}
}

// finish takes a parser's verdict. A failure to read outranks it, as the parser
// saw only part of the file.
func (s *source) finish(verdict error) error {
	if verdict == nil && s.packed {
		_, _ = io.Copy(io.Discard, s) // reaches gzip's checksum; Read notes any failure
	}
	if s.failure != nil {
		return s.failure
	}
	return verdict
}

func (s *source) errorf(line int, format string, args ...any) error {
	return &Error{File: s.name, Line: line, Err: fmt.Errorf(format, args...)}
}

func (s *source) warnf(line int, format string, args ...any) {
	if len(s.warnings) < maxWarnings {
		s.warnings = append(s.warnings, located(s.name, line, fmt.Sprintf(format, args...)))
	}
}

// text returns a name from the file as UTF-8.
func (s *source) text(raw string, line int) string {
	if utf8.ValidString(raw) {
		return raw
	}
	decoded := fromWindows(raw)
	if !s.legacy {
		s.legacy = true
		s.warnf(line, "the text is not UTF-8, so it was read as Windows-1252 (%s)", quote(decoded))
	}
	return decoded
}

// fromWindows keeps what is UTF-8, since a file may have passed through two editors.
func fromWindows(raw string) string {
	var text []rune
	for i, r := range raw {
		if r == utf8.RuneError && !strings.HasPrefix(raw[i:], string(r)) {
			r = charmap.Windows1252.DecodeByte(raw[i])
		}
		text = append(text, r)
	}
	return string(text)
}

// quote makes a piece of the file safe and short enough for a message.
func quote[T string | []byte](piece T) string {
	const longest = 40
	if len(piece) > longest {
		return fmt.Sprintf("%.*q...", longest, piece)
	}
	return fmt.Sprintf("%q", piece)
}

// wideEncoding recognizes UTF-16 and UTF-32 by their mark, or UTF-16 by the
// zero bytes of its first characters.
func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")) || spacedByZeros(head, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")) || spacedByZeros(head, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// spacedByZeros reports whether most of the first pairs of bytes have their
// only zero at the given place.
func spacedByZeros(head []byte, place int) bool {
	pairs, matches := min(len(head)/2, 64), 0
	for i := range pairs {
		if head[2*i+place] == 0 && head[2*i+1-place] != 0 {
			matches++
		}
	}
	return 4*matches > 3*pairs
}

// binaryKind returns the rest of a sentence about a binary file, or "" for text.
func binaryKind(head []byte) string {
	for _, known := range [...]struct{ magic, kind string }{
		{"PK\x03\x04", " (a zip archive or a workbook): unpack it, or save it as CSV"},
		{"\xd0\xcf\x11\xe0", " (an Excel workbook): save it as CSV"},
		{"BZh91AY", " (bzip2): unpack it, or use gzip"},
		{"\xfd7zXZ", " (xz): unpack it, or use gzip"},
		{"\x28\xb5\x2f\xfd", " (zstd): unpack it, or use gzip"},
		{"\x1f\x8b", " (gzip within gzip): unpack it once"},
	} {
		if bytes.HasPrefix(head, []byte(known.magic)) {
			return known.kind
		}
	}
	const harmless = "\t\n\v\f\r\x1a\x1b"
	controls := 0
	sample := head[:min(len(head), 512)]
	for _, c := range sample {
		if c < ' ' && bytes.IndexByte([]byte(harmless), c) < 0 {
			controls++
		}
	}
	if bytes.IndexByte(head, 0) >= 0 || 20*controls > len(sample) {
		return ", and only text formats are read"
	}
	return ""
}

// stickyReader repeats its first error, so that a terminal is not asked for
// more input after its end.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

// returnsAsNewlines reads a file whose lines end in a bare carriage return.
type returnsAsNewlines struct{ r io.Reader }

func (m returnsAsNewlines) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}
