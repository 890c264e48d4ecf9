// Package pheromone holds the levels that steer ants, and the snapshots in which
// colonies exchange them.
package pheromone

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
)

// migrantShare is how much of a colony's pheromone its migrants' snapshots
// replace, together.
const migrantShare float32 = 0.5

// Rates are the parameters of an ant colony system; colony.Params describes them.
type Rates struct{ Beta, Rho, Xi, Q0 float64 }

// Table holds a level for each edge that ants may follow.
type Table struct {
	Levels  []float32
	initial float32
}

// Restore returns a colony's pheromone, blended with its migrants'.
func Restore(edges int, initial float32, own []byte, snapshots [][]byte) (Table, error) {
	p := Table{make([]float32, edges), initial}
	for edge := range p.Levels {
		p.Levels[edge] = initial
	}
	if len(snapshots) == 0 {
		return p, p.blend(own, 1)
	}
	err := p.blend(own, 1-migrantShare)
	for _, snapshot := range snapshots {
		err = errors.Join(err, p.blend(snapshot, migrantShare/float32(len(snapshots))))
	}
	return p, err
}

// Snapshot lists the edges that differ from the initial level: for each, the gap
// since the last one and the upper half of its level's bits. If those take more than
// about limit bytes, it leaves out the ones that differ least.
func (p Table) Snapshot(limit int) []byte {
	const bytesForEach, mostSteps = 3, 1 << 10
	initial := int(upperHalf(p.initial))
	steps := func(edge int32) int { // of the upper half, which is a logarithmic scale
		difference := int(upperHalf(p.Levels[edge])) - initial
		return min(max(difference, -difference), mostSteps)
	}
	var edges []int32
	var count [mostSteps + 1]int
	for edge, level := range p.Levels {
		if level != p.initial {
			edges = append(edges, int32(edge))
			count[steps(int32(edge))]++
		}
	}
	least, room := mostSteps, limit/bytesForEach
	for ; least > 1 && room > count[least]; least-- {
		room -= count[least]
	}
	data, last := []byte{}, int32(0)
	for _, edge := range edges {
		if steps(edge) == least {
			room--
		}
		if steps(edge) > least || steps(edge) == least && room >= 0 {
			data = binary.LittleEndian.AppendUint16(binary.AppendUvarint(data, uint64(edge-last)), upperHalf(p.Levels[edge]))
			last = edge
		}
	}
	return data
}

func upperHalf(level float32) uint16 { return uint16((math.Float32bits(level) + 1<<15) >> 16) }

// blend adds a share of a snapshot's departures from the initial level.
func (p Table) blend(snapshot []byte, share float32) error {
	for edge := 0; len(snapshot) > 0; {
		gap, size := binary.Uvarint(snapshot)
		if size <= 0 || len(snapshot) < size+2 || gap >= uint64(len(p.Levels)-edge) {
			return errors.New("a pheromone snapshot does not fit the instance")
		}
		level := math.Float32frombits(uint32(binary.LittleEndian.Uint16(snapshot[size:])) << 16)
		if !(level >= 0 && level < 1e20) {
			return errors.New("a pheromone snapshot holds a level that is out of range")
		}
		edge, snapshot = edge+int(gap), snapshot[size+2:]
		p.Levels[edge] += float32(share * (level - p.initial))
	}
	return nil
}

// Approach moves an edge's level part of the way to another.
func (p Table) Approach(edge int, level, rate float32) {
	p.Levels[edge] += float32(rate * (level - p.Levels[edge]))
}

// Draw is the ant's rule: with probability q0 the heaviest of some weights, and
// otherwise one in proportion to its weight.
func Draw(random *repeatable.Random, weights []float32, total float32, q0 float64) int {
	if q0 == 0 || random.Float() >= q0 {
		left := float32(float32(random.Float()) * total)
		for i, weight := range weights {
			left -= weight
			if left < 0 {
				return i
			}
		}
	}
	return slices.Index(weights, slices.Max(weights))
}
