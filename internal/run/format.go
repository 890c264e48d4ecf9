package run

import (
	"fmt"

	"github.com/fxamacker/cbor/v2"
)

// format is a kind of stored value: a byte for its version, then CBOR.
type format struct {
	name    string
	version byte
}

func (f format) encode(value any) []byte { return append([]byte{f.version}, marshal(value)...) }

// marshal panics unless value is of a type that CBOR can hold.
func marshal(value any) []byte {
	data, err := cbor.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}

// decode fills value from data, and refuses an unknown version by name.
func (f format) decode(data []byte, value any) error {
	if len(data) == 0 {
		return fmt.Errorf("the %s is empty", f.name)
	}
	if data[0] != f.version {
		return fmt.Errorf("unknown %s format version %d (this release reads %d)", f.name, data[0], f.version)
	}
	if err := cbor.Unmarshal(data[1:], value); err != nil {
		return fmt.Errorf("the %s is damaged: %w", f.name, err)
	}
	return nil
}
