package graph

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"sync"

	"github.com/klauspost/compress/fse"
)

// A list of tours is packed as each tour's differences from the one before. A step
// that follows that tour, to the same node, is only counted. Any other is a code,
// and the distance in cluster numbers if it jumps. Each of the three streams is
// then compressed on its own.
const (
	goOn, turnBack, jump = 0, 1, 2
	moves                = 3
	// A code is the move plus moves times: 0 for the same node as in the tour before,
	// or else one more than the node's rank in its cluster, up to farRank.
	farRank = 255/moves - 1
)

var errPacked = errors.New("the packed tours do not fit the instance")

// cursor follows a tour along the one before it.
type cursor struct {
	*Graph
	before   Tour
	position []int32 // in before, by cluster
	at, step int
	cluster  int32
}

// begin starts a tour. Without one before it, that is every cluster's first node.
func (c *cursor) begin(before Tour) {
	if before == nil {
		before = c.first[:c.Clusters()]
	}
	if c.position == nil {
		c.position = make([]int32, len(before))
	}
	for p, node := range before {
		c.position[c.clusterOf[node]] = int32(p)
	}
	c.before, c.at, c.step, c.cluster = before, len(before)-1, 1, 0
}

func (c *cursor) beside(step int) int {
	switch at := c.at + step; at {
	case -1:
		return len(c.before) - 1
	case len(c.before):
		return 0
	default:
		return at
	}
}

// Pack encodes tours by their differences, the first from base, which may be nil.
// Its size follows what differs: some five bits for each cluster of unrelated tours.
func (g *Graph) Pack(base Tour, tours ...Tour) []byte {
	var counts, codes, numbers []byte
	c, same := cursor{Graph: g}, uint64(0)
	for _, t := range tours {
		c.begin(base)
		if g.mostExtraStops() > 0 {
			numbers = binary.AppendVarint(numbers, int64(len(t)-g.Clusters()))
		}
		for _, node := range t {
			next, cluster, code := c.beside(c.step), g.clusterOf[node], byte(goOn)
			if c.before[next] == node {
				c.at, c.cluster = next, cluster
				same++
				continue
			}
			switch at := int(c.position[cluster]); at {
			case next:
			case c.beside(-c.step):
				code, c.step = turnBack, -c.step
			default:
				code, numbers = jump, binary.AppendVarint(numbers, int64(cluster-c.cluster))
			}
			c.at, c.cluster = int(c.position[cluster]), cluster
			if rank := node - g.first[cluster]; c.before[c.at] != node {
				code += moves * byte(min(rank+1, farRank))
				if rank+1 >= farRank {
					numbers = binary.AppendVarint(numbers, int64(rank))
				}
			}
			counts, codes, same = binary.AppendUvarint(counts, same), append(codes, code), 0
		}
		base = t
	}
	data := binary.AppendUvarint(nil, uint64(len(tours)))
	for _, stream := range [...][]byte{binary.AppendUvarint(counts, same), codes, numbers} {
		data = appendCompressed(data, stream)
	}
	return data
}

// Unpack decodes and verifies up to most tours that Pack encoded from the same base.
func (g *Graph) Unpack(base Tour, data []byte, most int) ([]Tour, error) {
	count, size := binary.Uvarint(data)
	if size <= 0 || count > uint64(most) {
		return nil, errPacked
	}
	data = data[size:]
	var streams [3]bytes.Reader
	for i := range streams {
		stream, rest, err := cutCompressed(data, (2*binary.MaxVarintLen32)*(1+int(count)*(g.Clusters()+g.mostExtraStops())))
		if err != nil {
			return nil, errPacked
		}
		streams[i].Reset(stream)
		data = rest
	}
	u := unpacker{cursor: cursor{Graph: g}, counts: &streams[0], codes: &streams[1], numbers: &streams[2]}
	u.same, u.err = binary.ReadUvarint(u.counts)
	tours := make([]Tour, count)
	for i := range tours {
		tours[i] = u.tour(base)
		if u.err != nil {
			return nil, errPacked
		}
		if err := g.Check(tours[i]); err != nil {
			return nil, err
		}
		base = tours[i]
	}
	return tours, nil
}

type unpacker struct {
	cursor
	counts, codes, numbers *bytes.Reader
	same                   uint64
	err                    error
}

func (u *unpacker) tour(base Tour) Tour {
	u.begin(base)
	size := u.Clusters()
	if most := u.mostExtraStops(); most > 0 {
		size += int(u.number(0, most+1))
	}
	t := make(Tour, size)
	for i := 0; i < len(t) && u.err == nil; i++ {
		if u.same > 0 {
			u.same--
			u.at = u.beside(u.step)
			t[i] = u.before[u.at]
			continue
		}
		if i > 0 {
			u.cluster = u.clusterOf[t[i-1]]
		}
		t[i] = u.change()
	}
	return t
}

func (u *unpacker) change() (node int32) {
	code, codeErr := u.codes.ReadByte()
	u.same, u.err = binary.ReadUvarint(u.counts)
	u.err = cmp.Or(u.err, codeErr)
	switch code % moves {
	case turnBack:
		u.step = -u.step
		fallthrough
	case goOn:
		u.at = u.beside(u.step)
	case jump:
		u.at = int(u.position[u.number(int64(u.cluster), u.Clusters())])
	}
	node = u.before[u.at]
	cluster, rank := u.clusterOf[node], int32(code/moves)-1
	switch {
	case rank < 0:
		return node
	case rank+1 >= farRank:
		rank = u.number(0, u.Size(cluster))
	case int(rank) >= u.Size(cluster):
		rank, u.err = 0, errPacked
	}
	return u.first[cluster] + rank
}

// number reads the distance from origin to a number below limit.
func (u *unpacker) number(origin int64, limit int) int32 {
	distance, err := binary.ReadVarint(u.numbers)
	if err != nil || uint64(origin+distance) >= uint64(limit) {
		u.err = errPacked
		return 0
	}
	return int32(origin + distance)
}

var entropyCoders = sync.Pool{New: func() any { return new(fse.Scratch) }}

// appendCompressed appends a stream after its length, whose lowest bit says that it is compressed.
func appendCompressed(data, stream []byte) []byte {
	const worthFrom = 256 // bytes, below which the coder's table takes too long to build
	header := uint64(len(stream)) << 1
	if len(stream) >= worthFrom {
		coder := entropyCoders.Get().(*fse.Scratch)
		defer entropyCoders.Put(coder)
		if shorter, err := fse.Compress(stream, coder); err == nil {
			stream, header = shorter, uint64(len(shorter))<<1|1
		}
	}
	return append(binary.AppendUvarint(data, header), stream...)
}

func cutCompressed(data []byte, limit int) (stream, rest []byte, err error) {
	header, size := binary.Uvarint(data)
	if size <= 0 || header>>1 > uint64(len(data)-size) {
		return nil, nil, errPacked
	}
	stream, rest = data[size:][:header>>1], data[size+int(header>>1):]
	if header&1 == 1 {
		stream, err = fse.Decompress(stream, &fse.Scratch{DecompressLimit: limit})
	}
	return stream, rest, err
}
