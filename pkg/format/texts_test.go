package format_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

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

func rowsText(header string, n, numbers int) string {
	return header + "\n" + randomRows(n, "\n", func(r *rand.Rand, _ int) string { return randomRow(r, numbers, "%d.5", ",") })
}

func jointsText(joints, n int) string {
	return rowsText(randomRows(joints, ",", func(_ *rand.Rand, i int) string { return fmt.Sprint("q", i+1) }), n, joints)
}
