package wire

import (
	"errors"
	"fmt"

	"github.com/fxamacker/cbor/v2"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Every message starts with the format's version and one of these layouts.
const (
	formatVersion = 1

	inline     = 0 // the value follows
	evenParts  = 1 // the size and SHA-256 of a value in parts of partSize follow; it is only read
	sizedParts = 2 // a manifest follows

	envelopeSize = 2
	// partSize is the most that a message holds. It leaves room for headers and
	// base64 within NATS's default limit of 1 MiB.
	partSize = 512 << 10
)

// ErrUnreadable marks a message that is damaged, too large, or of an unknown
// format version. Reading it again will not help.
var ErrUnreadable = errors.New("unreadable message")

var (
	encoding = must(cbor.EncOptions{Time: cbor.TimeRFC3339NanoUTC}.EncMode())
	// Names come from users' files, which need not be UTF-8.
	decoding = must(cbor.DecOptions{MaxArrayElements: gtsp.MaxNodes, UTF8: cbor.UTF8DecodeInvalid}.DecMode())
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Marshal encodes one of our records, as CBOR under its JSON field names.
func Marshal(record any) []byte { return must(encoding.Marshal(record)) }

// Unmarshal decodes a record. It skips fields that it does not know.
func Unmarshal[T any](data []byte) (T, error) {
	var record T
	if err := decoding.Unmarshal(data, &record); err != nil {
		return record, fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return record, nil
}

func seal(layout byte, body []byte) []byte {
	return append(append(make([]byte, 0, envelopeSize+len(body)), formatVersion, layout), body...)
}

func unseal(message []byte) (layout byte, body []byte, err error) {
	switch {
	case len(message) > 0 && message[0] != formatVersion:
		return 0, nil, fmt.Errorf("%w: unknown format version %d (this release reads %d)", ErrUnreadable, message[0], formatVersion)
	case len(message) < envelopeSize || len(message) > envelopeSize+partSize:
		return 0, nil, fmt.Errorf("%w: it has %d bytes", ErrUnreadable, len(message))
	case message[1] > sizedParts:
		return 0, nil, fmt.Errorf("%w: its envelope is damaged", ErrUnreadable)
	}
	return message[1], message[envelopeSize:], nil
}

func encode(record any) []byte { return seal(inline, Marshal(record)) }

// decode reads a message that is never split into parts.
func decode[T any](message []byte) (record T, err error) {
	layout, body, err := unseal(message)
	if err != nil {
		return record, err
	}
	if layout != inline {
		return record, fmt.Errorf("%w: it may not come in parts", ErrUnreadable)
	}
	return Unmarshal[T](body)
}
