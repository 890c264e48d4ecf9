package format

import (
	"bytes"
	"strings"
)

const (
	// lookahead is how much the scanner keeps buffered ahead of a token, and
	// thus the longest token.
	lookahead = 1 << 10
	// longestText bounds a name or a comment.
	longestText = 64 << 10
	maxKeywords = 10_000
)

// scanner splits a stream into words and numbers, whatever its lines look
// like. A failure to read looks like the end; source.finish reports it.
type scanner struct {
	*source
	notation

	store []byte
	rest  []byte // the unread part of store
	ended bool   // rest is all there is
	line  int    // the line on which rest begins

	blank [256]bool
}

func newScanner(src *source) *scanner {
	s := &scanner{source: src, store: make([]byte, min(len(src.head), headBytes)+2*lookahead), line: 1}
	for _, c := range []byte(" \t\r\n\v\f\x1a;") {
		s.blank[c] = true
	}
	return s
}

func (s *scanner) fill() {
	size := copy(s.store, s.rest)
	for size < lookahead && !s.ended {
		n, err := s.Read(s.store[size:])
		size, s.ended = size+n, err != nil
	}
	s.rest = s.store[:size]
}

// more moves to the next token, past blanks and # comments, if there is one.
func (s *scanner) more() bool {
	for {
		i := 0
		for ; i < len(s.rest) && s.blank[s.rest[i]]; i++ {
			if s.rest[i] == '\n' {
				s.line++
			}
		}
		s.rest = s.rest[i:]
		switch {
		case len(s.rest) < lookahead && !s.ended:
			s.fill()
		case len(s.rest) == 0:
			return false
		case s.rest[0] == '#':
			s.restOfLine()
		case s.rest[0] > '~' && wideBlank(s.rest) > 0:
			s.rest = s.rest[wideBlank(s.rest):]
		default:
			return true
		}
	}
}

// wideBlank returns the length of the no-break or zero-width space that b
// begins with, or 0. Text pasted from a web page has them.
func wideBlank(b []byte) int {
	for _, blank := range [...]string{"\u00a0", "\xa0", "\u200b", byteOrderMark} {
		if bytes.HasPrefix(b, []byte(blank)) {
			return len(blank)
		}
	}
	return 0
}

// peek returns the next token, up to a blank or one of stops, and leaves it unread.
func (s *scanner) peek(stops string) []byte {
	s.more()
	ahead := s.rest[:min(len(s.rest), lookahead)]
	for i, c := range ahead {
		if s.blank[c] || strings.IndexByte(stops, c) >= 0 || c > '~' && wideBlank(ahead[i:]) > 0 {
			return ahead[:i]
		}
	}
	return ahead
}

// word reads the next token in upper case, and a colon or equals sign after it.
func (s *scanner) word() string {
	token := s.peek(":=")
	word := strings.ToUpper(strings.Trim(string(token), `,"`))
	s.rest = s.rest[len(token):]
	if after := bytes.TrimLeft(s.rest, " \t\u00a0"); len(after) > 0 && (after[0] == ':' || after[0] == '=') {
		s.rest = after[1:]
	}
	return word
}

// restOfLine reads up to the line's end, and returns at most longestText of it.
func (s *scanner) restOfLine() string {
	var text []byte
	for {
		end := bytes.IndexByte(s.rest, '\n')
		if end < 0 {
			end = len(s.rest)
		}
		text = append(text, s.rest[:min(end, longestText-len(text))]...)
		if s.rest = s.rest[end:]; len(s.rest) > 0 || s.ended {
			return strings.TrimSpace(string(text))
		}
		s.fill()
	}
}

// number reads the next token if it is a number, and else leaves it unread.
func (s *scanner) number() (float64, bool) {
	if !s.more() {
		return 0, false
	}
	s.values++
	v, length, point := plainNumber(s.rest)
	if length == 0 || length >= len(s.rest) || !s.blank[s.rest[length]] || point && s.point.first.line == 0 {
		return s.unusualNumber()
	}
	s.rest = s.rest[length:]
	return v, true
}

func (s *scanner) unusualNumber() (float64, bool) {
	token := s.peek("#")
	if len(token) == 0 || len(token) == lookahead {
		return 0, false
	}
	// No number ends in a comma or has two, so here commas part the numbers.
	listed := token[len(token)-1] == ',' || bytes.Count(token, []byte(",")) > 1
	if listed && s.comma.first.line == 0 {
		s.blank[','] = true
		return s.number()
	}
	v, ok := s.parse(string(token), s.line)
	if ok {
		s.rest = s.rest[len(token):]
	}
	return v, ok
}

func (s *scanner) atNumber() bool {
	_, length, _ := plainNumber(s.peek(""))
	return length > 0
}

// atKeyword reports whether the text ends here or goes on with something like
// a keyword, as opposed to a damaged number.
func (s *scanner) atKeyword() bool {
	token := s.peek(":=")
	return len(s.rest) == 0 || bytes.EqualFold(token, []byte("EOF")) || isKeyword(strings.ToUpper(string(token)))
}

// expected describes the token that stands where something else should.
func (s *scanner) expected(what string) error {
	if !s.more() {
		return s.errorf(s.line, "expected %s, but the file ends", what)
	}
	return s.errorf(s.line, "expected %s, but found %s", what, quote(s.peek("")))
}

func (s *scanner) tooManyKeywords() error {
	return s.errorf(s.line, "the file has more than %d keywords", maxKeywords)
}

func (s *scanner) ignoreTitle(firstWord string, line int) {
	s.warnf(line, "ignoring the line above the header that begins with %s", quote(firstWord))
}

// count reads the value of a key that counts something.
func (s *scanner) count(key string, limit int) (int, error) {
	line := s.line
	v, ok := s.number()
	if !ok {
		s.line = line
		return 0, s.expected("a number after " + key)
	}
	if v > float64(limit) {
		return 0, s.errorf(line, "%s is %.0f, which is over the limit of %d", key, v, limit)
	}
	n, ok := whole(v)
	if !ok || n < 1 {
		return 0, s.errorf(line, "%s must be a whole number of at least 1, not %g", key, v)
	}
	return n, nil
}
