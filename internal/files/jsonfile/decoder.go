package jsonfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// decoder walks JSON as a stream, and knows its line. Its first error becomes
// the Source's Failure, after which it finds nothing more.
type decoder struct {
	*text.Source
	tokens *jsontext.Decoder
	// uncounted holds what has been read from offset on. That is on line lines+1.
	uncounted bytes.Buffer
	offset    int64
	lines     int
}

func newDecoder(src *text.Source) *decoder {
	j := &decoder{Source: src}
	j.tokens = newTokens(io.TeeReader(src, &j.uncounted))
	return j
}

func newTokens(r io.Reader) *jsontext.Decoder {
	return jsontext.NewDecoder(&pythonReader{r: r}, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// line returns the line on which the last token ended.
func (j *decoder) line() int { return j.lineAt(j.tokens.InputOffset()) }

func (j *decoder) lineAt(offset int64) int {
	passed := j.uncounted.Next(int(max(0, offset-j.offset)))
	j.offset, j.lines = j.offset+int64(len(passed)), j.lines+bytes.Count(passed, []byte("\n"))
	return j.lines + 1
}

func (j *decoder) fail(format string, args ...any) { j.Fail(j.line(), format, args...) }

func (j *decoder) check(err error) {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		j.Fail(j.lineAt(math.MaxInt32+j.offset), "the file ends in the middle of its JSON")
	} else if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		j.Fail(j.lineAt(syntax.ByteOffset), "this is not valid JSON: %w", syntax.Err)
	} else if err != nil {
		j.fail("this is not valid JSON: %w", cmp.Or(errors.Unwrap(err), err))
	}
}

func (j *decoder) at(kind jsontext.Kind) bool { return j.tokens.PeekKind() == kind }

// value returns the next value's text, which the next call overwrites.
func (j *decoder) value() []byte {
	raw, err := j.tokens.ReadValue()
	if err != nil {
		j.check(err)
	}
	return raw
}

func (j *decoder) skip() { j.check(j.tokens.SkipValue()) }

// within yields once for each element between a pair of brackets. The loop must read it.
func (j *decoder) within(opening, closing jsontext.Kind, yield func() bool) {
	if !j.at(opening) {
		j.fail("expected %s, but found %s", opening, text.Quote(j.value()))
		return
	}
	_, err := j.tokens.ReadToken()
	for err == nil && !j.Failed() && !j.at(closing) {
		if !yield() {
			return
		}
	}
	_, err = j.tokens.ReadToken()
	j.check(err)
}

func (j *decoder) elements() func(func() bool) {
	return func(yield func() bool) { j.within('[', ']', yield) }
}

// members yields an object's keys, as written.
func (j *decoder) members() iter.Seq[string] {
	return func(yield func(string) bool) { j.within('{', '}', func() bool { return yield(j.scalar()) }) }
}

// scalar reads a string, or another value as it is spelled. Null is "".
func (j *decoder) scalar() string {
	switch raw := j.value(); {
	case len(raw) == 0 || raw[0] == 'n':
		return ""
	case raw[0] != '"':
		return string(raw)
	case bytes.IndexByte(raw, '\\') < 0 || !utf8.Valid(raw):
		return string(raw[1 : len(raw)-1])
	default:
		unquoted, _ := jsontext.AppendUnquote(nil, raw) // it mends half a surrogate pair
		return string(unquoted)
	}
}

// label reads a name: a string or a number.
func (j *decoder) label() string {
	j.Values++
	if !j.at('"') && !j.at('0') {
		j.fail("expected a string or a number, but found %s", text.Quote(j.value()))
		return ""
	}
	return j.Decode(j.scalar(), j.line())
}

// numbers appends an array's numbers, which may be in quotes. Null is +Inf.
func (j *decoder) numbers(list []float64, most int) []float64 {
	raw := j.value()
	if len(raw) == 0 || raw[0] != '[' {
		j.fail("expected an array of numbers, but found %s", text.Quote(raw))
		return list
	}
	for rest := raw[1:]; len(rest) > 1 && !j.Failed(); {
		v, length, _ := text.PlainNumber(rest)
		switch {
		case length == 0 && (rest[0] == ',' || rest[0] <= ' '):
			rest = rest[1:]
			continue
		case len(list) == most:
			j.fail("the array has more numbers than the limit of %d", most)
		case length == 0:
			length = bytes.IndexAny(rest, ",]")
			v = j.spelled(string(bytes.TrimSpace(rest[:length])))
		}
		list, rest = append(list, v), rest[length+1:]
	}
	j.Values += int64(len(list))
	return list
}

func (j *decoder) spelled(token string) float64 {
	v, ok := new(text.Notation).Parse(strings.Trim(token, `"`), 1)
	switch {
	case token == "null":
		return math.Inf(1)
	case token == `""`:
		return math.NaN()
	case !ok || strings.Count(token, `"`) != 2:
		j.fail("expected a number, but found %s", text.Quote(token))
	}
	return v
}

// more reports whether another value follows those that the file has had.
func (j *decoder) more() bool {
	if !j.Failed() && j.at(0) {
		if _, err := j.tokens.ReadToken(); !errors.Is(err, io.EOF) {
			j.check(err)
		}
		return false
	}
	return !j.Failed()
}

// pythonReader makes JSON of the bare words that Python writes, in as many
// bytes: Infinity overflows, and NaN is an empty string. It also drops the mark before each text of a sequence.
type pythonReader struct {
	r               io.Reader
	err             error
	quoted, escaped bool
	word, with      string // what is left of the word being replaced, and of its replacement
}

func (p *pythonReader) Read(b []byte) (int, error) {
	if p.err != nil {
		return 0, p.err
	}
	n, err := p.r.Read(b)
	has := func(c byte) bool { return bytes.IndexByte(b[:n], c) >= 0 }
	if !p.quoted && p.word == "" && !has('"') && !has('I') && !has('N') && !has(recordSeparator) {
		return n, err
	}
	for i, c := range b[:n] {
		switch {
		case p.quoted:
			p.quoted, p.escaped = c != '"' || p.escaped, c == '\\' && !p.escaped
		case p.word != "" && c != p.word[0]:
			p.err = errors.New("a word without quotes must be true, false, null, Infinity or NaN")
			return i, nil
		case p.word != "":
			b[i], p.word, p.with = p.with[0], p.word[1:], p.with[1:]
		case c == '"':
			p.quoted = true
		case c == 'I':
			b[i], p.word, p.with = '1', "nfinity", "e999999"
		case c == 'N':
			b[i], p.word, p.with = '"', "aN", `" `
		case c == recordSeparator:
			b[i] = ' '
		}
	}
	return n, err
}

const recordSeparator = '\x1e'

// TopKeys returns the keys, in lower case, of the first object in head, which
// may be the first in an array. It returns nil if head begins otherwise.
func TopKeys(head []byte) map[string]bool {
	tokens := newTokens(bytes.NewReader(bytes.TrimLeft(head, blanks+"[")))
	if token, _ := tokens.ReadToken(); token.Kind() != '{' {
		return nil
	}
	keys := map[string]bool{}
	for err := error(nil); err == nil && tokens.PeekKind() == '"'; err = tokens.SkipValue() {
		key, _ := tokens.ReadToken() // after an error, SkipValue fails too
		keys[strings.ToLower(key.String())] = true
	}
	return keys
}
