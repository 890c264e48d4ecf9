// Package record encodes the solver's stored values: a byte for the format
// version, then CBOR.
package record

import (
	"fmt"

	"github.com/fxamacker/cbor/v2"
)

// Format is a kind of record and the version of it that this release writes.
type Format struct {
	Name    string
	Version byte
}

// Encode encodes value, which must be of a type that CBOR can hold.
func (f Format) Encode(value any) []byte {
	body, err := cbor.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("encoding the %s: %v", f.Name, err))
	}
	return append([]byte{f.Version}, body...)
}

// Decode fills value from data, and refuses an unknown version by name.
func (f Format) Decode(data []byte, value any) error {
	if len(data) == 0 {
		return fmt.Errorf("the %s is empty", f.Name)
	}
	if data[0] != f.Version {
		return fmt.Errorf("unknown %s format version %d (this release reads %d)", f.Name, data[0], f.Version)
	}
	if err := cbor.Unmarshal(data[1:], value); err != nil {
		return fmt.Errorf("the %s is damaged: %w", f.Name, err)
	}
	return nil
}
