package jsonfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// scanner walks JSON as a stream. Unlike encoding/json, it knows its line,
// holds no copy of a large matrix, and takes the Infinity that Python writes.
type scanner struct{ *text.Scanner }

const jsonPunctuation = `,:[]{}"`

// at reports whether the next token begins with c.
func (j scanner) at(c byte) bool { return j.More() && j.Rest[0] == c }

func (j scanner) take(c byte) bool {
	if !j.at(c) {
		return false
	}
	j.Rest = j.Rest[1:]
	return true
}

// list calls element for each element between a pair of brackets.
func (j scanner) list(opening, closing byte, element func() error) error {
	if !j.take(opening) {
		return j.Expected(fmt.Sprintf("%q", opening))
	}
	for !j.take(closing) {
		if err := element(); err != nil {
			return err
		}
		if !j.take(',') && !j.at(closing) {
			return j.Expected(fmt.Sprintf("',' or %q", closing))
		}
	}
	return nil
}

func (j scanner) array(element func() error) error { return j.list('[', ']', element) }

func (j scanner) object(member func(key string) error) error {
	return j.list('{', '}', func() error {
		key, err := j.quoted()
		if err != nil {
			return err
		}
		if !j.take(':') {
			return j.Expected("':'")
		}
		return member(key)
	})
}

func (j scanner) quoted() (string, error) {
	if !j.take('"') {
		return "", j.Expected("a string")
	}
	// Most strings have no escape, and are in the buffer whole.
	if end := bytes.IndexAny(j.Rest, "\"\\\n"); end >= 0 && j.Rest[end] == '"' {
		plain := string(j.Rest[:end])
		j.Rest = j.Rest[end+1:]
		return j.Decode(plain, j.Line), nil
	}
	raw := append(make([]byte, 0, 64), '"')
	for escaped := false; ; j.Rest = j.Rest[1:] {
		if len(j.Rest) == 0 {
			j.Fill()
		}
		if len(j.Rest) == 0 || j.Rest[0] == '\n' || len(raw) > text.MaxText {
			return "", j.Errorf(j.Line, "the string %s is not closed, or is longer than %d bytes", text.Quote(string(raw[1:])), text.MaxText)
		}
		c := j.Rest[0]
		if c == '"' && !escaped {
			j.Rest = j.Rest[1:]
			break
		}
		raw, escaped = append(raw, c), c == '\\' && !escaped
	}
	if bytes.IndexByte(raw, '\\') < 0 {
		return j.Decode(string(raw[1:]), j.Line), nil
	}
	var decoded string
	if err := json.Unmarshal([]byte(j.Decode(string(raw), j.Line)+`"`), &decoded); err != nil {
		return "", j.Errorf(j.Line, "%w", err)
	}
	return decoded, nil
}

// bare reads a token without quotes, such as a number or null.
func (j scanner) bare(what string) (string, error) {
	token := j.Peek(jsonPunctuation)
	if len(token) == 0 {
		return "", j.Expected(what)
	}
	j.Rest = j.Rest[len(token):]
	return string(token), nil
}

// label reads a string, or a number as it is spelled.
func (j scanner) label() (string, error) {
	if j.at('"') {
		return j.quoted()
	}
	if !j.AtNumber() {
		return "", j.Expected("a string or a number")
	}
	token, err := j.bare("a number")
	return j.Decode(token, j.Line), err
}

// cost reads a number, in quotes or not, or null for infinity.
func (j scanner) cost() (float64, error) {
	j.Values++
	j.More()
	if v, length, _ := text.PlainNumber(j.Rest); length > 0 && length < len(j.Rest) {
		j.Rest = j.Rest[length:]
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
	v, ok := j.Parse(token, j.Line)
	if !ok || strings.Contains(token, ",") {
		return 0, j.Errorf(j.Line, "expected a number, but found %s", text.Quote(token))
	}
	return v, nil
}

func (j scanner) finiteNumber() (float64, error) {
	v, err := j.cost()
	if err == nil && !text.Finite(v) {
		return 0, j.Errorf(j.Line, "expected a finite number, not null, NaN or infinity")
	}
	return v, err
}

// nodes reads an array of node numbers.
func (j scanner) nodes() (nodes []int, err error) {
	err = j.array(func() error {
		number, err := j.finiteNumber()
		if err != nil {
			return err
		}
		node, err := draft.NodeNumbered(j.Source, j.Line, number, len(nodes))
		nodes = append(nodes, node)
		return err
	})
	return nodes, err
}

// skip passes over any value. What it skips does not raise the limit on the file's size.
func (j scanner) skip(depth int) (err error) {
	const deepest = 32
	switch {
	case depth > deepest:
		err = j.Errorf(j.Line, "the values are nested more than %d deep", deepest)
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

// end refuses anything after the file's one value.
func (j scanner) end() error {
	if j.More() {
		return j.Expected("the end of the file")
	}
	return nil
}
