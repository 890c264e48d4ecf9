package jsonfile

import (
	"bytes"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxFields is far more than a request has. A map of millions would take ten times their text.
const maxFields = 100

// Fields splits an object that carries files. A string gives its text, null nothing, and
// any other value its JSON, in which Python's Infinity and NaN keep their meaning.
func Fields(r io.Reader) (map[string][]byte, error) {
	tokens := jsontext.NewDecoder(&pythonReader{r: transform.NewReader(r, unicode.BOMOverride(transform.Nop))})
	if opening, err := tokens.ReadToken(); err != nil {
		return nil, err
	} else if opening.Kind() != '{' {
		return nil, errors.New("it is no object")
	}
	fields := map[string][]byte{}
	for count := 0; tokens.PeekKind() != '}'; count++ {
		if count == maxFields {
			return nil, errors.New("it has too many keys")
		}
		token, err := tokens.ReadToken()
		if err != nil {
			return nil, err
		}
		key := token.String()
		value, err := tokens.ReadValue()
		switch {
		case err != nil:
			return nil, err
		case value.Kind() == '"':
			fields[key], _ = jsontext.AppendUnquote(nil, value) // the decoder has checked it
		case value.Kind() != 'n':
			fields[key] = bytes.Clone(value)
		}
	}
	_, _ = tokens.ReadToken() // the brace that was seen
	if _, err := tokens.ReadToken(); !errors.Is(err, io.EOF) {
		return nil, errors.Join(errors.New("something follows the object"), err)
	}
	return fields, nil
}
