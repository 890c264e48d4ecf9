package assembly

import (
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// DeadEnds remembers the changes that made a tour longer. A population's tours
// share most of their edges, so the same changes come up again and again.
//
// It is a hash table that forgets an entry when another takes its slot, and
// mistakes about one new change in 16,000 for a known one.
type DeadEnds struct{ marks []uint16 }

// A mark is part of a change's fingerprint, and these two flags.
const (
	filled = 1 << 15
	met    = 1 // since the table was made, rather than in a snapshot
)

// NewDeadEnds returns an empty table for tours of so many clusters.
func NewDeadEnds(clusters int) *DeadEnds {
	return &DeadEnds{make([]uint16, DeadEndSlots(clusters))}
}

// DeadEndSlots returns the size of a table, which is a power of two.
func DeadEndSlots(clusters int) int {
	const perCluster, most = 64, 1 << 22
	return min(1<<bits.Len(uint(perCluster*clusters)), most)
}

func (d *DeadEnds) find(change uint64) (slot *uint16, mark uint16) {
	return &d.marks[change&uint64(len(d.marks)-1)], uint16(change>>48) | filled | met
}

func (d *DeadEnds) add(change uint64) {
	slot, mark := d.find(change)
	*slot = mark
}

// meet reports whether a change is a dead end.
func (d *DeadEnds) meet(change uint64) bool {
	slot, mark := d.find(change)
	if *slot|met != mark {
		return false
	}
	*slot = mark
	return true
}

// Encode lists the dead ends that were met, each as the step to its slot and its
// mark, up to about so many bytes. The others evaporate, since the tours have moved on.
func (d *DeadEnds) Encode(limit int) []byte {
	var data []byte
	last := 0
	for slot, mark := range d.marks {
		if len(data) >= limit {
			break
		}
		if mark&met != 0 {
			data = binary.LittleEndian.AppendUint16(binary.AppendUvarint(data, uint64(slot-last)), mark)
			last = slot
		}
	}
	return data
}

// AddEncoded adds the dead ends that Encode listed.
func (d *DeadEnds) AddEncoded(data []byte) error {
	for slot := 0; len(data) > 0; {
		step, size := binary.Uvarint(data)
		if size <= 0 || len(data) < size+2 || step >= uint64(len(d.marks)-slot) {
			return errors.New("a snapshot of dead ends does not fit the instance")
		}
		slot += int(step)
		d.marks[slot], data = binary.LittleEndian.Uint16(data[size:])&^met, data[size+2:]
	}
	return nil
}

// fingerprint stands for the edges between nodes that a group of cycles adds and
// removes, in whatever order they are listed.
func (x *Crossover) fingerprint(group []int32) (sum uint64) {
	x.work += 10
	for _, index := range group {
		cycle := x.cycles.get(index)
		gained := x.links[cycle[len(cycle)-1]].node
		for i := 0; i < len(cycle); i += 2 {
			from, lost := x.links[cycle[i]].node, x.links[cycle[i+1]].node
			sum += x.hash(from, gained) - x.hash(from, lost)
			gained = lost
		}
		x.work += 2 * len(cycle)
	}
	return sum
}

func (x *Crossover) hash(from, to int32) uint64 {
	if x.Symmetric() {
		from, to = min(from, to), max(from, to)
	}
	mixer := repeatable.Random(uint64(from)<<32 | uint64(to))
	return mixer.Uint64()
}
