package graph

import (
	"encoding/binary"
	"errors"
)

// MarshalBinary encodes the steps between a tour's nodes, most of which take
// one byte since near nodes have near numbers.
func (t Tour) MarshalBinary() ([]byte, error) {
	data := make([]byte, 0, 2*len(t))
	var previous int32
	for _, node := range t {
		data = binary.AppendVarint(data, int64(node-previous))
		previous = node
	}
	return data, nil
}

// UnmarshalBinary decodes what MarshalBinary wrote. Graph.Check validates it.
func (t *Tour) UnmarshalBinary(data []byte) error {
	*t = (*t)[:0]
	var node int32
	for len(data) > 0 {
		step, size := binary.Varint(data)
		if size <= 0 {
			return errors.New("the encoded tour is damaged")
		}
		node += int32(step)
		*t, data = append(*t, node), data[size:]
	}
	return nil
}
