package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/generate"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// randomRow spells n random numbers by verb.
func randomRow(random *rand.Rand, n int, verb, between string) string {
	fields := make([]string, n)
	for i := range fields {
		fields[i] = fmt.Sprintf(verb, random.IntN(10_000))
	}
	return strings.Join(fields, between)
}

func randomRows(n int, between string, row func(random *rand.Rand, i int) string) string {
	random, rows := rand.New(rand.NewPCG(1, 2)), make([]string, n)
	for i := range rows {
		rows[i] = row(random, i)
	}
	return strings.Join(rows, between)
}

func matrixText(n int, verb string) string {
	return fmt.Sprintf("DIMENSION: %d\nEDGE_WEIGHT_SECTION\n", n) +
		randomRows(n, "\n", func(r *rand.Rand, _ int) string { return randomRow(r, n, verb, " ") })
}

func triangleText(n int) string {
	return fmt.Sprintf("DIMENSION: %d\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n", n) +
		randomRows(n, "\n", func(r *rand.Rand, i int) string { return randomRow(r, i, "%d", " ") })
}

func jsonMatrixText(n int) string {
	return `{"matrix": [[` + randomRows(n, "],\n[", func(r *rand.Rand, _ int) string { return randomRow(r, n, "%d", ", ") }) + "]]}"
}

func csvText(n int) string {
	return "id,sku,x,y\n" + randomRows(n, "\n", func(r *rand.Rand, i int) string {
		return fmt.Sprintf("slot%d,item%d,%s", i, r.IntN(n/5), randomRow(r, 2, "%d.5", ","))
	}) + "\n"
}

func pointsText(n int) string {
	var b strings.Builder
	must(0, generate.Write(&b, generate.Spec{Nodes: n, Clusters: n / 5, Layout: generate.Uniform}))
	return b.String()
}

func csvMatrixText(n int) string {
	names := randomRows(n, ",", func(_ *rand.Rand, i int) string { return fmt.Sprint("p", i) })
	return "," + names + "\n" + randomRows(n, "\n", func(r *rand.Rand, i int) string { return fmt.Sprintf("p%d,%s", i, randomRow(r, n, "%d.5", ",")) })
}

func pairsText(places int, header, verb string) string {
	return header + randomRows(places*places, "\n", func(r *rand.Rand, i int) string { return fmt.Sprintf(verb, 1+i/places, 1+i%places, r.IntN(10_000)) })
}

func rowsText(header string, n, numbers int) string {
	return header + "\n" + randomRows(n, "\n", func(r *rand.Rand, _ int) string { return randomRow(r, numbers, "%d.5", ",") })
}

func jointsText(joints, n int) string {
	return rowsText(randomRows(joints, ",", func(_ *rand.Rand, i int) string { return fmt.Sprint("q", i+1) }), n, joints)
}

// objectsText spells n objects by verb, from a number, a cluster and two coordinates.
func objectsText(n int, verb string) string {
	return "[" + randomRows(n, ",\n", func(r *rand.Rand, i int) string { return fmt.Sprintf(verb, i, r.IntN(n/5), r.Float64(), r.Float64()) }) + "]"
}

// streetsText is a square grid of streets with about n links.
func streetsText(n int) string {
	side := int(math.Sqrt(float64(n / 2)))
	return "from,to,length\n" + randomRows(side*side, "\n", func(r *rand.Rand, i int) string {
		return fmt.Sprintf("n%d,n%d,%d\nn%[1]d,n%[4]d,%[5]d", i, i+1, 1+r.IntN(99), i+side, 1+r.IntN(99))
	})
}

// BenchmarkRead reads each kind of file at two sizes, the second with ten times
// the numbers. Equal MB/s and B/byte show that time and memory grow in proportion.
func BenchmarkRead(b *testing.B) {
	side := func(entries int) int { return int(math.Sqrt(float64(entries))) }
	for _, c := range []struct {
		name string
		size int
		text func(n int) string
	}{
		{"tsplib-matrix", 1_000_000, func(n int) string { return matrixText(side(n), "%d") }},
		{"tsplib-triangle", 1_000_000, func(n int) string { return triangleText(side(2 * n)) }},
		{"tsplib-decimals", 1_000_000, func(n int) string { return matrixText(side(n), "%d.125") }},
		{"tsplib-points", 100_000, pointsText},
		{"tsplib-edges", 100_000, func(n int) string {
			return pairsText(side(n), fmt.Sprintf("TYPE: ATSP\nDIMENSION: %d\nEDGE_DATA_SECTION\n", side(n)), "%d %d %d")
		}},
		{"csv-points", 100_000, csvText},
		{"csv-matrix", 1_000_000, func(n int) string { return csvMatrixText(side(n)) }},
		{"csv-pairs", 100_000, func(n int) string { return pairsText(side(n), "from,to,cost\n", "p%d,p%d,%d") }},
		{"csv-strokes", 100_000, func(n int) string { return rowsText("x1,y1,x2,y2", n, 4) }},
		{"csv-poses", 100_000, func(n int) string { return jointsText(6, n) }},
		{"json-matrix", 1_000_000, func(n int) string { return jsonMatrixText(side(n)) }},
		{"json-records", 100_000, func(n int) string { return objectsText(n, `{"id": "p%d", "set": %d, "x": %.6f, "y": %.6f}`) }},
		{"geojson", 100_000, func(n int) string {
			return `{"features": ` + objectsText(n, `{"properties": {"id": "p%d", "set": %d}, "geometry": {"type": "Point", "coordinates": [%.6f, %.6f]}}`) + "}"
		}},
	} {
		for _, n := range []int{c.size, 10 * c.size} {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) {
				text := c.text(n)
				measure(b, len(text), func() { must(read(text)) })
			})
		}
	}
}

// BenchmarkNetwork includes the shortest ways between 500 stops.
func BenchmarkNetwork(b *testing.B) {
	for _, links := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(links), func(b *testing.B) {
			text := streetsText(links)
			o := format.Options{Network: saved(b, text)}
			stops := "id\n" + randomRows(500, "\n", func(r *rand.Rand, _ int) string { return fmt.Sprint("n", r.IntN(links/3)) })
			measure(b, len(text), func() { must(readWith(stops, o)) })
		})
	}
}

// measure reports the speed, and the bytes allocated for each byte of the file.
func measure(b *testing.B, size int, read func()) {
	var before, after runtime.MemStats
	b.SetBytes(int64(size))
	runtime.ReadMemStats(&before)
	for b.Loop() {
		read()
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*size), "B/byte")
}
