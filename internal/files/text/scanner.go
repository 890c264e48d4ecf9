package text

import (
	"bytes"
	"strings"
)

const (
	// lookahead is how much the scanner keeps buffered ahead of a token, and
	// thus the longest token.
	lookahead = 1 << 10
	// maxText bounds a name or a comment.
	maxText = 64 << 10
)

// Scanner splits a stream into words and numbers, whatever its lines look
// like. A failure looks like the end.
type Scanner struct {
	*Source
	Notation

	store []byte
	Rest  []byte // the unread part of store
	ended bool   // Rest is all there is
	Line  int    // the line on which Rest begins

	blank [256]bool
}

// NewScanner returns a scanner at the start of src.
func NewScanner(src *Source) *Scanner {
	s := &Scanner{Source: src, Notation: Notation{Mark: src.Decimal}, store: make([]byte, min(len(src.Head), HeadBytes)+2*lookahead), Line: 1}
	s.SplitAt(" \t\r\n\v\f\x1a;")
	return s
}

// SplitAt makes each of the bytes part tokens, as a blank does.
func (s *Scanner) SplitAt(separators string) {
	for _, c := range []byte(separators) {
		s.blank[c] = true
	}
}

// fill reads more of the file into Rest.
func (s *Scanner) fill() {
	size := copy(s.store, s.Rest)
	for size < lookahead && !s.ended {
		n, err := s.Read(s.store[size:])
		size, s.ended = size+n, err != nil
	}
	s.Rest = s.store[:size]
}

// More moves to the next token, past blanks and # comments, if there is one.
func (s *Scanner) More() bool {
	for {
		i := 0
		for ; i < len(s.Rest) && s.blank[s.Rest[i]]; i++ {
			if s.Rest[i] == '\n' {
				s.Line++
			}
		}
		s.Rest = s.Rest[i:]
		switch {
		case s.fault != nil:
			s.Rest = nil
			return false
		case len(s.Rest) < lookahead && !s.ended:
			s.fill()
		case len(s.Rest) == 0:
			return false
		case s.Rest[0] == '#':
			s.RestOfLine()
		case s.Rest[0] > '~' && wideBlank(s.Rest) > 0:
			s.Rest = s.Rest[wideBlank(s.Rest):]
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

// Peek returns the next token, up to a blank or one of stops, and leaves it unread.
func (s *Scanner) Peek(stops string) []byte {
	s.More()
	ahead := s.Rest[:min(len(s.Rest), lookahead)]
	for i, c := range ahead {
		if s.blank[c] || strings.IndexByte(stops, c) >= 0 || c > '~' && wideBlank(ahead[i:]) > 0 {
			return ahead[:i]
		}
	}
	return ahead
}

// Word reads the next token in upper case, and a colon or equals sign after it.
func (s *Scanner) Word() string {
	token := s.Peek(":=")
	word := strings.ToUpper(strings.Trim(string(token), `,"`))
	s.Rest = s.Rest[len(token):]
	if after := bytes.TrimLeft(s.Rest, " \t\u00a0"); len(after) > 0 && (after[0] == ':' || after[0] == '=') {
		s.Rest = after[1:]
	}
	return word
}

// RestOfLine reads up to the line's end, and returns at most maxText of it.
func (s *Scanner) RestOfLine() string {
	var text []byte
	for {
		end := bytes.IndexByte(s.Rest, '\n')
		if end < 0 {
			end = len(s.Rest)
		}
		text = append(text, s.Rest[:min(end, maxText-len(text))]...)
		s.Rest = s.Rest[end:]
		if len(s.Rest) > 0 || s.ended {
			return strings.TrimSpace(string(text))
		}
		s.fill()
	}
}

// Number reads the next token if it is a number, and else leaves it unread.
func (s *Scanner) Number() (float64, bool) {
	if !s.More() {
		return 0, false
	}
	s.Values++
	v, length, point := PlainNumber(s.Rest)
	if length == 0 || length >= len(s.Rest) || !s.blank[s.Rest[length]] || point && s.point.first.Line == 0 {
		return s.unusualNumber()
	}
	s.Rest = s.Rest[length:]
	return v, true
}

func (s *Scanner) unusualNumber() (float64, bool) {
	token := s.Peek("#")
	if len(token) == 0 || len(token) == lookahead {
		return 0, false
	}
	// No number ends in a comma or has two, so here commas part the numbers.
	listed := token[len(token)-1] == ',' || bytes.Count(token, []byte(",")) > 1
	if listed && s.comma.first.Line == 0 {
		s.blank[','] = true
		return s.Number()
	}
	v, ok := s.Parse(string(token), s.Line)
	if ok {
		s.Rest = s.Rest[len(token):]
	}
	return v, ok
}

// AtNumber reports whether the next token begins like a number.
func (s *Scanner) AtNumber() bool {
	s.More()
	_, length, _ := PlainNumber(s.Rest[:min(len(s.Rest), lookahead)])
	return length > 0
}

// Expected fails with the token that stands where something else should.
func (s *Scanner) Expected(what string) {
	if s.More() {
		s.Fail(s.Line, "expected %s, but found %s", what, Quote(s.Peek("")))
	} else {
		s.Fail(s.Line, "expected %s, but the file ends", what)
	}
}

// Need is Number where there must be one.
func (s *Scanner) Need(what string) float64 {
	v, ok := s.Number()
	if !ok {
		s.Expected(what)
	}
	return v
}

// LeadingKey splits a line after its first word, which it returns in upper case.
func LeadingKey(line []byte) (key string, rest []byte) {
	line = bytes.TrimLeft(line, " \t\u00a0")
	end := bytes.IndexFunc(line, func(r rune) bool { return r != '_' && (r|' ' < 'a' || r|' ' > 'z') })
	if end < 0 {
		end = len(line)
	}
	return strings.ToUpper(string(line[:end])), line[end:]
}
