// Package text turns a user's file into plain text, words and numbers, whatever
// its compression, encoding and line ends. Every reader begins here.
package text

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/myrmex-gtsp/myrmex/internal/budget"
)

const (
	// HeadBytes is how much of a file detection looks at.
	HeadBytes = 32 << 10

	// A file may unpack to freeBytes, and to bytesPerValue more for each value
	// read so far, up to maxBytes. So endless filler is refused early.
	maxBytes      = 32 << 30
	freeBytes     = 64 << 20
	bytesPerValue = 256

	// A reader holds about so much memory for each byte of text and for each value.
	heldPerByte, heldPerValue = 4, 16

	maxWarnings = 20
)

// Dialect is what the user has said about a file's text. The zero value suits most files.
type Dialect struct {
	// Encoding is a name that browsers know, such as shift_jis. A byte-order mark overrules it.
	Encoding string
	// Decimal is '.' or ',', or 0 to leave that to the numbers.
	Decimal byte
	// IgnoreCase, if set, says whether names that differ only in case or blanks are one.
	IgnoreCase *bool
}

// Loose reports whether the user has asked to ignore case.
func (d Dialect) Loose() bool { return d.IgnoreCase != nil && *d.IgnoreCase }

// Decoder returns what turns the encoding of that name into UTF-8. UTF-8 itself
// is passed as it is, since its decoder would make one name of two damaged ones.
func Decoder(name string) (transform.Transformer, error) {
	e, err := htmlindex.Get(cmp.Or(name, "utf-8"))
	switch {
	case err != nil:
		return nil, errors.New("it must be an encoding such as windows-1252, windows-1251, shift_jis, gbk or utf-16le")
	case e == unicode.UTF8:
		return transform.Nop, nil
	}
	return e.NewDecoder(), nil
}

// Source is a file as plain text: unpacked, decoded, and without a byte-order mark.
//
// It keeps the first fault that a reader finds, and has no more text from then
// on. So readers return no errors, and ask Failed only before a step that needs the last one's result.
type Source struct {
	Dialect
	File string // what messages call it
	ctx  context.Context
	r    *bufio.Reader
	// Head is the start of the text. It is valid until the first Read.
	Head   []byte
	packed bool

	// Values counts what a parser has found. Each raises the limit on the file's size.
	Values int64
	bytes  int64
	// held is the memory that has been reserved for those two.
	held int64
	// broken is why the text ended before the file did, and fault what a reader has found wrong.
	broken, fault error

	// Stated says how the file is read. Warnings are only for what cannot change a tour or its cost.
	Stated, Warnings []string
}

// Open reads the start of r, which messages call name. Reading ends with ctx.
func (d Dialect) Open(ctx context.Context, r io.Reader, name string) (*Source, error) {
	s := &Source{Dialect: d, File: name, ctx: ctx}
	decoder, err := Decoder(d.Encoding)
	if err != nil {
		return nil, s.Errorf(0, "--encoding %s: %w", d.Encoding, err)
	}
	s.open(r)
	s.packed = bytes.HasPrefix(s.Head, []byte("\x1f\x8b"))
	if s.packed {
		unpacked, err := gzip.NewReader(s.r)
		if err != nil {
			return nil, s.Errorf(0, "the gzip data is damaged: %w", err)
		}
		s.open(unpacked)
	}
	s.open(transform.NewReader(s.r, unicode.BOMOverride(decoder)))
	if bytes.IndexByte(s.Head, '\n') < 0 && bytes.Count(s.Head, []byte("\r")) > 1 {
		s.open(Replacing(s.r, '\r', '\n'))
	}
	if kind := foreignKind(s.Head); kind != "" {
		s.Fail(0, "this is %s", kind)
	} else if len(s.Head) < HeadBytes/2 && len(bytes.TrimSpace(s.Head)) == 0 {
		s.Fail(0, "the file is empty")
	}
	return s, s.Failure()
}

const byteOrderMark = "\ufeff"

func (s *Source) open(r io.Reader) {
	s.r = bufio.NewReaderSize(&stickyReader{r: r}, HeadBytes)
	var err error
	s.Head, err = s.r.Peek(HeadBytes)
	s.noteFailure(err)
}

func (s *Source) Read(p []byte) (int, error) {
	s.checkLimits()
	if s.Failed() {
		return 0, s.Failure()
	}
	n, err := s.r.Read(p)
	s.bytes += int64(n)
	s.noteFailure(err)
	return n, err
}

// Repeat counts text that the file has once and a reader copies, as if the file had it again.
func (s *Source) Repeat(bytes int) {
	s.bytes += int64(bytes)
	s.checkLimits()
}

func (s *Source) checkLimits() {
	switch limit := min(maxBytes, freeBytes+s.Values*bytesPerValue); {
	case s.Failed():
	case s.bytes > limit:
		s.broken = s.Errorf(0, "the unpacked size is over the limit: %d MiB of text for %d values", limit>>20, s.Values)
	case s.ctx.Err() != nil:
		s.broken = s.Errorf(0, "reading was stopped: %w", context.Cause(s.ctx))
	default:
		held := s.bytes*heldPerByte + s.Values*heldPerValue
		s.Reserve(held - s.held)
		s.held = held
	}
}

// Reserve ends the reading if its context has a budget of memory, and that has no room for so many more bytes.
func (s *Source) Reserve(bytes int64) {
	if s.Failed() {
		return
	}
	if err := budget.Reserve(s.ctx, bytes); err != nil {
		s.broken = s.Errorf(0, "%w", err)
	}
}

// Context ends when reading should.
func (s *Source) Context() context.Context { return s.ctx }

func (s *Source) noteFailure(err error) {
	switch {
	case err == nil || errors.Is(err, io.EOF) || s.Failed():
	case s.packed:
		s.broken = s.Errorf(0, "the gzip data is damaged or cut short: %w", WithoutPath(err))
	default:
		s.broken = s.Errorf(0, "%w", WithoutPath(err))
	}
}

// Fail ends the reading with a fault, unless it has ended with one already.
func (s *Source) Fail(line int, format string, args ...any) {
	if s.fault == nil {
		s.fault = s.Errorf(line, format, args...)
	}
}

// FailWith is Fail for an error, which may be nil. An *Error keeps its own place.
func (s *Source) FailWith(line int, err error) {
	if _, placed := errors.AsType[*Error](err); placed {
		s.fault = cmp.Or(s.fault, err)
	} else if err != nil {
		s.Fail(line, "%w", err)
	}
}

// Retract takes back the fault and returns it, for a reader that can go on or knows a likelier cause.
func (s *Source) Retract() (fault error) {
	fault, s.fault = s.fault, nil
	return fault
}

// Failed reports whether the reading has ended early.
func (s *Source) Failed() bool { return s.fault != nil || s.broken != nil }

// Failure returns why. Broken text comes first, as the reader saw only part of the file.
func (s *Source) Failure() error { return cmp.Or(s.broken, s.fault) }

// Do takes the steps in turn, until the reading has failed.
func (s *Source) Do(steps ...func()) {
	for i := 0; i < len(steps) && !s.Failed(); i++ {
		steps[i]()
	}
}

// Finish returns the Failure, or else err.
func (s *Source) Finish(err error) error {
	if err == nil && s.packed {
		_, _ = io.Copy(io.Discard, s) // reaches gzip's checksum; Read notes any failure
	}
	return cmp.Or(s.Failure(), err)
}

// Errorf returns an *Error at a line, or at none if line is 0.
func (s *Source) Errorf(line int, format string, args ...any) error {
	return &Error{File: s.File, Line: line, Err: fmt.Errorf(format, args...)}
}

// Warnf adds a warning, unless there are many already.
func (s *Source) Warnf(line int, format string, args ...any) {
	if len(s.Warnings) < maxWarnings {
		s.Warnings = append(s.Warnings, Located(s.File, line, fmt.Sprintf(format, args...)))
	}
}

// Decode returns a name from the file. One that is not UTF-8 is a fault.
func (s *Source) Decode(name string, line int) string {
	if !utf8.ValidString(name) || s.Encoding != "" && strings.ContainsRune(name, utf8.RuneError) {
		s.Fail(line, "%s is not %s: name the file's encoding, as with --encoding windows-1252 or --encoding shift_jis", Quote(name), cmp.Or(s.Encoding, "UTF-8"))
	}
	return name
}

// UTF8 returns a title or a remark, in which other bytes do no harm, as valid UTF-8.
func UTF8(remark string) string { return strings.ToValidUTF8(remark, string(utf8.RuneError)) }

// Stem returns a file's name without its folder, its ending and any ".gz".
func Stem(path string) string {
	name := filepath.Base(path)
	if ending := filepath.Ext(name); strings.EqualFold(ending, ".gz") {
		name = strings.TrimSuffix(name, ending)
	}
	// In a name such as 200E1k.0, what follows the dot is no ending.
	if ending := filepath.Ext(name); ending != name && strings.Trim(ending, ".0123456789") != "" {
		name = strings.TrimSuffix(name, ending)
	}
	return name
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

// Replacing reads r with one byte in place of another.
func Replacing(r io.Reader, old, with byte) io.Reader { return replacing{r, old, with} }

type replacing struct {
	r         io.Reader
	old, with byte
}

func (m replacing) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	for rest := p[:n]; bytes.IndexByte(rest, m.old) >= 0; {
		rest = rest[bytes.IndexByte(rest, m.old):]
		rest[0] = m.with
	}
	return n, err
}

// ReadFile calls read with the file at path. A failure to open or read it is an *Error.
func ReadFile[T any](ctx context.Context, d Dialect, path string, read func(*Source) (T, error)) (none T, err error) {
	f, err := os.Open(path)
	if err != nil {
		return none, &Error{File: path, Err: WithoutPath(err)}
	}
	defer f.Close()
	return Read(ctx, d, f, path, read)
}

// Read is ReadFile for a stream, which messages call name.
func Read[T any](ctx context.Context, d Dialect, r io.Reader, name string, read func(*Source) (T, error)) (none T, err error) {
	src, err := d.Open(ctx, r, name)
	if err != nil {
		return none, err
	}
	found, err := read(src)
	if err = src.Finish(err); err != nil {
		return none, err
	}
	return found, nil
}
