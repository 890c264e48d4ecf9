package quality

import (
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// An arc counts perCost times its cost, and one more, so that the plainest of equal walks wins.
const perCost, noTour = 256, math.MaxInt32 / 4

// referee is an exact program for small matrices of whole costs from 0 up. It shares
// no code with the solver. Node n stands before and after a path.
type referee struct {
	overlaps bool
	cost     [][]int32
	covers   []int
	all      int
	firsts   []int
	rest     [][]int32 // by the clusters covered and the last node: at most what is left
}

// optimum returns the cost of the best tour, given that of any tour or else noTour.
func optimum(in *gtsp.Instance, known int32) int32 {
	r := newReferee(in)
	r.findRests()
	once := make([]uint64, len(r.covers)) // a bit for each node that a walk may not repeat
	for bit := uint64(1); ; {
		length, walk := r.shortestWalk(once, int32(min(int64(known)*perCost, noTour)))
		if walk == nil {
			return known
		}
		before := bit
		for i, node := range walk {
			if once[node] == 0 && slices.Contains(walk[:i], node) {
				once[node], bit = bit, bit<<1
			}
		}
		switch bit {
		case 0:
			panic("too many nodes are repeated")
		case before:
			return length / perCost
		}
	}
}

func newReferee(in *gtsp.Instance) *referee {
	n, summary := in.Nodes(), in.Summary()
	r := &referee{overlaps: summary.Overlaps, covers: make([]int, n+1), all: 1<<in.Clusters() - 1, firsts: summary.Starts}
	for c := range in.Clusters() {
		for _, node := range in.Cluster(c) {
			r.covers[node] |= 1 << c
		}
		if summary.Starts == nil && (r.firsts == nil || len(in.Cluster(c)) < len(r.firsts)) {
			r.firsts = in.Cluster(c)
		}
	}
	for range n + 1 {
		r.cost = append(r.cost, slices.Repeat([]int32{noTour}, n+1))
	}
	for node := range n {
		for to := range n {
			if w := in.Weight(node, to); w != gtsp.Forbidden {
				r.cost[node][to] = int32(w)*perCost + 1
			}
		}
		if in.Route().Open && (summary.Starts == nil || slices.Contains(summary.Starts, node)) {
			r.cost[n][node] = 0
		}
		if in.Route().Open && (summary.Ends == nil || slices.Contains(summary.Ends, node)) {
			r.cost[node][n] = 0
		}
	}
	if in.Route().Open {
		r.firsts = []int{n}
	}
	return r
}

func (r *referee) findRests() {
	var way [][]int32
	for _, row := range r.cost {
		way = append(way, slices.Clone(row))
	}
	for via := 0; r.overlaps && via < len(way)-1; via++ {
		for _, row := range way {
			for to := range row {
				row[to] = min(row[to], row[via]+way[via][to])
			}
		}
	}
	r.rest = slices.Collect(slices.Chunk(make([]int32, len(way)*(r.all+1)), len(way)))
	var next []int
	var after []int32
	for covered := r.all; covered >= 0; covered-- {
		next, after = next[:0], after[:0]
		for node, covers := range r.covers {
			if covers&^covered != 0 || covered == r.all && slices.Contains(r.firsts, node) {
				next, after = append(next, node), append(after, r.rest[covered|covers][node])
			}
		}
		for node, covers := range r.covers {
			least := int32(noTour)
			if row := way[node]; covers&^covered == 0 {
				for i, to := range next {
					least = min(least, row[to]+after[i])
				}
			}
			r.rest[covered][node] = least
		}
	}
}

type position struct{ first, node, covered int32 }

type walk struct {
	position
	seen          uint64
	cost, atLeast int32
	closed        bool
	before        *walk
}

type walks []*walk

func (w walks) Len() int           { return len(w) }
func (w walks) Swap(i, j int)      { w[i], w[j] = w[j], w[i] }
func (w *walks) Push(x any)        { *w = append(*w, x.(*walk)) }
func (w walks) Less(i, j int) bool { return w[i].atLeast < w[j].atLeast }

func (w *walks) Pop() (last any) {
	*w, last = (*w)[:len(*w)-1], (*w)[len(*w)-1]
	return last
}

// shortestWalk is A*, one arc at a time. It returns no nodes unless a walk is below the limit.
func (r *referee) shortestWalk(once []uint64, limit int32) (length int32, nodes []int32) {
	open, done := &walks{}, map[position][]uint64{}
	// Walks leave a position in the order of their costs, so a later one must have seen less.
	needless := func(p position, seen uint64) bool {
		return slices.ContainsFunc(done[p], func(earlier uint64) bool { return earlier&^seen == 0 })
	}
	reach := func(p position, seen uint64, cost int32, before *walk) {
		if atLeast := cost + r.rest[p.covered][p.node]; atLeast < limit && !needless(p, seen) {
			heap.Push(open, &walk{position: p, seen: seen, cost: cost, atLeast: atLeast, before: before})
		}
	}
	for _, first := range r.firsts {
		reach(position{int32(first), int32(first), int32(r.covers[first])}, once[first], 0, nil)
	}
	for open.Len() > 0 {
		w := heap.Pop(open).(*walk)
		if w.closed {
			for at := w.before; at != nil; at = at.before {
				nodes = append(nodes, at.node)
			}
			return w.atLeast, nodes
		}
		if needless(w.position, w.seen) {
			continue
		}
		done[w.position] = append(done[w.position], w.seen)
		if whole := w.cost + r.cost[w.node][w.first]; int(w.covered) == r.all && whole < limit {
			heap.Push(open, &walk{atLeast: whole, closed: true, before: w})
		}
		for node, covers := range r.covers[:len(r.covers)-1] {
			if node != int(w.node) && w.seen&once[node] == 0 && (r.overlaps || covers&int(w.covered) == 0) {
				reach(position{w.first, int32(node), w.covered | int32(covers)}, w.seen|once[node], w.cost+r.cost[w.node][node], w)
			}
		}
	}
	return 0, nil
}

func TestTheRefereeAgreesWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		mix := testcase.RandomMix(random, 2+random.IntN(2))
		mix.Largest = 2
		in := mix.Instance(t, random)
		want, _ := testcase.BestOfAll(in)
		if want.Forbidden > 0 {
			want.Weight = noTour
		}
		if got := optimum(in, noTour); int64(got) != want.Weight {
			t.Fatalf("got %d, want %d\n%s", got, want.Weight, testcase.Describe(in))
		}
	}
}
