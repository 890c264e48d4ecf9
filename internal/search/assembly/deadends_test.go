package assembly

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/search/repeatable"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testgraph"
)

func decodeDeadEnds(t *testing.T, clusters int, snapshots ...[]byte) *DeadEnds {
	t.Helper()
	d := NewDeadEnds(clusters)
	for _, snapshot := range snapshots {
		if err := d.AddEncoded(snapshot); err != nil {
			t.Fatal(err)
		}
	}
	return d
}

func TestADeadEndLastsForAsLongAsItIsMet(t *testing.T) {
	const clusters, mine, yours, untried = 100, 0x1234_0000_0000_0007, 0xfedc_0000_0000_1000, 0x4321_0000_0000_0007
	a, b := NewDeadEnds(clusters), NewDeadEnds(clusters)
	a.add(mine)
	b.add(yours)
	pooled := decodeDeadEnds(t, clusters, a.Encode(math.MaxInt), b.Encode(math.MaxInt))
	if !pooled.meet(yours) || pooled.meet(untried) || pooled.meet(0) {
		t.Fatal("the pool does not hold just what was added")
	}
	if later := decodeDeadEnds(t, clusters, pooled.Encode(math.MaxInt)); !later.meet(yours) || later.meet(mine) {
		t.Error("the next epoch does not hold just what was met")
	}
}

func TestAnotherColonysDeadEndsSaveWork(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		n := testgraph.Prepared(t, kind.Instance(t, random, 200, 3))
		tours, _ := parents(n, random, 12)
		cross := func(deadEnds *DeadEnds) (gain, work int64) {
			x, order := New(n), repeatable.NewRandom(1, 0)
			for i, tour := range tours[1:] {
				gain += x.Improve(slices.Clone(tour), tours[i], Rules{DeadEnds: deadEnds, Share: 1}, &order)
			}
			return gain, x.Work()
		}
		first := NewDeadEnds(n.Clusters())
		firstGain, firstWork := cross(first)
		if gain, work := cross(decodeDeadEnds(t, n.Clusters(), first.Encode(math.MaxInt))); gain != firstGain || work >= firstWork {
			t.Errorf("gained %d in %d steps, after %d in %d", gain, work, firstGain, firstWork)
		}
	})
}

func TestFingerprintsTellDirectionsApartOnlyWhereCostsDo(t *testing.T) {
	testcase.EachKind(t, func(t *testing.T, kind testcase.Kind, random *rand.Rand) {
		x := New(testgraph.Prepared(t, kind.Instance(t, random, 20, 3)))
		if same := x.hash(3, 5) == x.hash(5, 3); same != x.Symmetric() {
			t.Errorf("the two directions hash alike: %t", same)
		}
	})
}

func FuzzDeadEnds(f *testing.F) {
	f.Add([]byte{7, 1, 0x80, 0xff, 0x01, 3, 0x92})
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01, 1, 0x80})
	f.Add([]byte{7, 1})
	f.Fuzz(func(t *testing.T, snapshot []byte) {
		if d := NewDeadEnds(MinClusters); d.AddEncoded(snapshot) == nil && !bytes.Equal(d.Encode(math.MaxInt), nil) {
			t.Error("dead ends that nobody met were passed on")
		}
	})
}
