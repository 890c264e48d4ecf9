package generate_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/generate"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

var layouts = []generate.Layout{generate.Uniform, generate.Clustered, generate.Warehouse, generate.Sheet}

func text(t *testing.T, s generate.Spec) string {
	t.Helper()
	var b bytes.Buffer
	if err := generate.Write(&b, s); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func instance(t *testing.T, s generate.Spec) *gtsp.Instance {
	t.Helper()
	f, err := format.Read(strings.NewReader(text(t, s)), "generated", format.Options{})
	if err != nil || len(f.Warnings) > 0 {
		t.Fatalf("%+v: read %+v, %v", s, f, err)
	}
	return f.Instance
}

func TestEverySizeReadsBack(t *testing.T) {
	for _, layout := range layouts {
		for _, size := range [][2]int{{1, 1}, {2, 1}, {2, 2}, {3, 2}, {50, 1}, {50, 50}, {1000, 7}, {1000, 200}} {
			in := instance(t, generate.Spec{Nodes: size[0], Clusters: size[1], Layout: layout, Seed: 3})
			if got := [2]int{in.Nodes(), in.Clusters()}; got != size {
				t.Errorf("%s: nodes and clusters are %v, want %v", layout, got, size)
			}
		}
	}
}

func TestTheSeedDecides(t *testing.T) {
	for _, layout := range layouts {
		body := func(seed uint64) string {
			_, body, _ := strings.Cut(text(t, generate.Spec{Nodes: 200, Clusters: 40, Layout: layout, Seed: seed}), "NODE_COORD_SECTION")
			return body
		}
		if first, again, other := body(1), body(1), body(2); first != again || first == other {
			t.Errorf("%s: same for one seed: %t; same for two seeds: %t", layout, first == again, first == other)
		}
	}
}

// spread is the mean distance within clusters, as a share of that between any nodes.
func spread(in *gtsp.Instance) float64 {
	var sum, pairs [2]float64
	for a, p := range in.Points() {
		for b, q := range in.Points()[:a] {
			kind := 0
			if in.ClusterOf(a) == in.ClusterOf(b) {
				kind = 1
			}
			sum[kind] += math.Hypot(p.X-q.X, p.Y-q.Y)
			pairs[kind]++
		}
	}
	return sum[1] / pairs[1] / (sum[0] / pairs[0])
}

func TestOnlyWarehouseClustersAreScattered(t *testing.T) {
	for _, layout := range layouts {
		got := spread(instance(t, generate.Spec{Nodes: 1000, Clusters: 200, Layout: layout, Seed: 1}))
		if scattered := layout == generate.Warehouse; scattered && got < 0.9 || !scattered && got > 0.1 {
			t.Errorf("%s: clusters spread over %.2f of the map", layout, got)
		}
	}
}

func TestTheDepotIsAlone(t *testing.T) {
	in := instance(t, generate.Spec{Nodes: 100, Clusters: 10, Layout: generate.Warehouse})
	if members := in.Cluster(in.ClusterOf(0)); len(members) != 1 {
		t.Errorf("node 1 is in the cluster %v", members)
	}
}

func TestASheetCutsInnerContoursFirst(t *testing.T) {
	in := instance(t, generate.Spec{Nodes: 801, Clusters: 101, Layout: generate.Sheet})
	width := func(cluster int) float64 {
		a, b := in.Points()[in.Cluster(cluster)[0]], in.Points()[in.Cluster(cluster)[4]]
		return math.Hypot(a.X-b.X, a.Y-b.Y)
	}
	if len(in.Precedence()) < 50 || in.Summary().StartCluster != in.ClusterOf(0) {
		t.Errorf("there are %d pairs, and the start is cluster %d", len(in.Precedence()), in.Summary().StartCluster)
	}
	for _, pair := range in.Precedence() {
		apart := float64(in.Weight(in.Cluster(pair.Before)[0], in.Cluster(pair.After)[0]))
		if width(pair.Before) > width(pair.After)/2 || apart > width(pair.After) {
			t.Errorf("cluster %d does not lie in cluster %d", pair.Before, pair.After)
		}
	}
}

func TestBadSpecsAreNamed(t *testing.T) {
	for want, s := range map[string]generate.Spec{
		"not 0":         {Clusters: 1, Layout: generate.Uniform},
		"not 10000001":  {Nodes: gtsp.MaxNodes + 1, Clusters: 1, Layout: generate.Uniform},
		"5, not 6":      {Nodes: 5, Clusters: 6, Layout: generate.Uniform},
		`layout "ring"`: {Nodes: 5, Clusters: 2, Layout: "ring"},
	} {
		if err := generate.Write(io.Discard, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", s, err, want)
		}
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := generate.Write(w, generate.Spec{Nodes: 5, Clusters: 2, Layout: generate.Uniform}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkMillionNodes(b *testing.B) {
	for _, layout := range layouts {
		b.Run(string(layout), func(b *testing.B) {
			for b.Loop() {
				if err := generate.Write(io.Discard, generate.Spec{Nodes: 1_000_000, Clusters: 200_000, Layout: layout}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
