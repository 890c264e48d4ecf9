//go:build unix

package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

func triangleText(n int) string {
	return fmt.Sprintf("DIMENSION: %d\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n", n) +
		randomRows(n, "\n", func(r *rand.Rand, i int) string { return randomRow(r, i, "%d", " ") })
}

func csvMatrixText(n int) string {
	names := randomRows(n, ",", func(_ *rand.Rand, i int) string { return fmt.Sprint("p", i) })
	return "," + names + "\n" + randomRows(n, "\n", func(r *rand.Rand, i int) string { return fmt.Sprintf("p%d,%s", i, randomRow(r, n, "%d.5", ",")) })
}

func pairsText(places int, header, verb string) string {
	return header + randomRows(places*places, "\n", func(r *rand.Rand, i int) string { return fmt.Sprintf(verb, 1+i/places, 1+i%places, r.IntN(10_000)) })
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
// the numbers. Equal MB/cpu-s and B/byte show that time and memory grow in proportion.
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

// measure reports the speed by processor time, which a busy machine disturbs less, and
// the bytes allocated for each byte of the file.
func measure(b *testing.B, size int, read func()) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start := processorTime()
	for b.Loop() {
		read()
	}
	b.ReportMetric(float64(b.N*size)/1e6/(processorTime()-start).Seconds(), "MB/cpu-s")
	b.ReportMetric(float64(size)/1e6, "MB")
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*size), "B/byte")
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
