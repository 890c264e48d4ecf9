package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// jsonScanner walks JSON as a stream. Unlike encoding/json, it knows its line,
// holds no copy of a large matrix, and takes the Infinity that Python writes.
type jsonScanner struct{ *scanner }

const jsonPunctuation = `,:[]{}"`

// at reports whether the next token begins with c.
func (j jsonScanner) at(c byte) bool { return j.more() && j.rest[0] == c }

func (j jsonScanner) take(c byte) bool {
	if !j.at(c) {
		return false
	}
	j.rest = j.rest[1:]
	return true
}

// list calls element for each element between a pair of brackets.
func (j jsonScanner) list(opening, closing byte, element func() error) error {
	if !j.take(opening) {
		return j.expected(fmt.Sprintf("%q", opening))
	}
	for !j.take(closing) {
		if err := element(); err != nil {
			return err
		}
		if !j.take(',') && !j.at(closing) {
			return j.expected(fmt.Sprintf("',' or %q", closing))
		}
	}
	return nil
}

func (j jsonScanner) array(element func() error) error { return j.list('[', ']', element) }

func (j jsonScanner) object(member func(key string) error) error {
	return j.list('{', '}', func() error {
		key, err := j.quoted()
		if err != nil {
			return err
		}
		if !j.take(':') {
			return j.expected("':'")
		}
		return member(key)
	})
}

func (j jsonScanner) quoted() (string, error) {
	if !j.take('"') {
		return "", j.expected("a string")
	}
	raw := append(make([]byte, 0, 64), '"')
	for escaped := false; ; j.rest = j.rest[1:] {
		if len(j.rest) == 0 {
			j.fill()
		}
		if len(j.rest) == 0 || j.rest[0] == '\n' || len(raw) > longestText {
			return "", j.errorf(j.line, "the string %s is not closed, or is longer than %d bytes", quote(string(raw[1:])), longestText)
		}
		c := j.rest[0]
		if c == '"' && !escaped {
			j.rest = j.rest[1:]
			break
		}
		raw, escaped = append(raw, c), c == '\\' && !escaped
	}
	if bytes.IndexByte(raw, '\\') < 0 {
		return j.text(string(raw[1:]), j.line), nil
	}
	var text string
	if err := json.Unmarshal([]byte(j.text(string(raw), j.line)+`"`), &text); err != nil {
		return "", j.errorf(j.line, "%w", err)
	}
	return text, nil
}

// bare reads a token without quotes, such as a number or null.
func (j jsonScanner) bare(what string) (string, error) {
	token := j.peek(jsonPunctuation)
	if len(token) == 0 {
		return "", j.expected(what)
	}
	j.rest = j.rest[len(token):]
	return string(token), nil
}

// label reads a string, or a number as it is spelled.
func (j jsonScanner) label() (string, error) {
	if j.at('"') {
		return j.quoted()
	}
	if !j.atNumber() {
		return "", j.expected("a string or a number")
	}
	token, err := j.bare("a number")
	return j.text(token, j.line), err
}

// cost reads a number, in quotes or not, or null for infinity.
func (j jsonScanner) cost() (float64, error) {
	j.values++
	j.more()
	if v, length, _ := plainNumber(j.rest); length > 0 && length < len(j.rest) {
		j.rest = j.rest[length:]
		return v, nil
	}
	var (
		token string
		err   error
	)
	if j.at('"') {
		token, err = j.quoted()
	} else if token, err = j.bare("a number"); token == "null" {
		return math.Inf(1), nil
	}
	if err != nil {
		return 0, err
	}
	v, ok := j.parse(token, j.line)
	if !ok || strings.Contains(token, ",") {
		return 0, j.errorf(j.line, "expected a number, but found %s", quote(token))
	}
	return v, nil
}

func (j jsonScanner) finiteNumber() (float64, error) {
	v, err := j.cost()
	if err == nil && !finite(v) {
		return 0, j.errorf(j.line, "expected a finite number, not null, NaN or infinity")
	}
	return v, err
}

// nodes reads an array of node numbers.
func (j jsonScanner) nodes() (nodes []int, err error) {
	err = j.array(func() error {
		number, err := j.finiteNumber()
		if err != nil {
			return err
		}
		node, err := nodeNumbered(j.source, j.line, number, len(nodes))
		nodes = append(nodes, node)
		return err
	})
	return nodes, err
}

// skip passes over any value. What it skips does not raise the limit on the file's size.
func (j jsonScanner) skip(depth int) (err error) {
	const deepest = 32
	switch {
	case depth > deepest:
		err = j.errorf(j.line, "the values are nested more than %d deep", deepest)
	case j.at('{'):
		err = j.object(func(string) error { return j.skip(depth + 1) })
	case j.at('['):
		err = j.array(func() error { return j.skip(depth + 1) })
	case j.at('"'):
		_, err = j.quoted()
	default:
		_, err = j.bare("a value")
	}
	return err
}
