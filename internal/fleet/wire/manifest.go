package wire

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"
)

// manifest stands for a value that is stored in parts.
type manifest struct {
	Size   int               `json:"size"`
	Digest [sha256.Size]byte `json:"sha256"`
	// Series gives the parts' sizes in order. The last part may be shorter.
	Series []series `json:"series"`
	// Plain, unless it is 0, is the value's size. The other fields then describe it as compressed.
	Plain int `json:"plain,omitempty"`

	numbered bool // the parts' keys are those of the layout evenParts
}

// series is a number of parts of one size.
type series struct {
	_           struct{} `cbor:",toarray"`
	Size, Count int
}

// part is the bytes of a value from one offset up to another.
type part struct{ from, to int }

// readManifest refuses one whose value is above limit, or is not covered by its parts.
func readManifest(layout byte, body []byte, limit int64) (m manifest, err error) {
	const sizeBytes = 8
	switch {
	case layout == sizedParts:
		m, err = Unmarshal[manifest](body)
	case len(body) == sizeBytes+sha256.Size:
		m = manifest{Size: int(binary.BigEndian.Uint64(body)), Digest: [sha256.Size]byte(body[sizeBytes:]), numbered: true}
		m.Series = []series{{Size: partSize, Count: (m.Size-1)/partSize + 1}}
	default:
		err = fmt.Errorf("%w: its envelope is damaged", ErrUnreadable)
	}
	switch {
	case err != nil:
		return manifest{}, err
	case m.Size <= 0 || m.valueSize() < m.Size || int64(m.valueSize()) > limit:
		return manifest{}, fmt.Errorf("%w: it claims %d bytes, and the limit is %d", ErrUnreadable, m.valueSize(), limit)
	case !m.addsUp():
		return manifest{}, fmt.Errorf("%w: its parts do not add up to its %d bytes", ErrUnreadable, m.Size)
	}
	return m, nil
}

func (m *manifest) valueSize() int { return cmp.Or(m.Plain, m.Size) }

func (m *manifest) addsUp() bool {
	left := m.Size
	for _, s := range m.Series {
		if left <= 0 || s.Size < 1 || s.Size > partSize || s.Count < 1 || s.Count-1 > (left-1)/s.Size {
			return false
		}
		left -= s.Size * s.Count
	}
	return left <= 0
}

// add appends a part of the given size.
func (m *manifest) add(size int) {
	if len(m.Series) == 0 || m.Series[len(m.Series)-1].Size != size {
		m.Series = append(m.Series, series{Size: size})
	}
	m.Series[len(m.Series)-1].Count++
}

// parts yields the parts in order.
func (m *manifest) parts(yield func(part) bool) {
	from := 0
	for _, s := range m.Series {
		for range s.Count {
			if !yield(m.partAt(from, s.Size)) {
				return
			}
			from += s.Size
		}
	}
}

func (m *manifest) partAt(from, size int) part { return part{from, min(from+size, m.Size)} }

// key holds the digest and both offsets, so that writers meet only where they
// write the same bytes.
func (m *manifest) key(valueKey string, p part) string {
	place := strconv.Itoa(p.from) + "-" + strconv.Itoa(p.to)
	if m.numbered {
		place = strconv.Itoa(p.from / partSize)
	}
	return Key(valueKey, hex.EncodeToString(m.Digest[:12]), place)
}
