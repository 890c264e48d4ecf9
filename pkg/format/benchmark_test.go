package format_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/generate"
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

func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name string
		text func() string
	}{
		{"matrix-5000", func() string { return matrixText(5000, "%d") }},
		{"triangle-5000", func() string { return triangleText(5000) }},
		{"decimal-matrix-3000", func() string { return matrixText(3000, "%d.125") }},
		{"json-matrix-3000", func() string { return jsonMatrixText(3000) }},
		{"points-1000", func() string { return pointsText(1000) }},
		{"points-1000000", func() string { return pointsText(1_000_000) }},
		{"csv-1000000", func() string { return csvText(1_000_000) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := c.text()
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				must(read(text))
			}
		})
	}
}
