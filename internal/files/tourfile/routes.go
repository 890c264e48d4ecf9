package tourfile

import (
	"bufio"
	"bytes"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

var solutionLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?im)^\s*route\s*#?\s*\d+\s*:`) })

// IsSolution reports whether a file begins like VRPLIB's .sol.
func IsSolution(head []byte) bool {
	return bytes.Contains(bytes.ToLower(head[:min(len(head), 1024)]), []byte("route")) && solutionLine().Match(head)
}

// readSolution reads lines such as "Route #1: 4 2 7", whose numbers count from the depot's 0.
func readSolution(src *text.Source) *Tour {
	const longestLine = 1 << 27
	t, lines := &Tour{Startless: true, Nodes: []int{}}, bufio.NewScanner(src)
	lines.Buffer(nil, longestLine)
	for line := 1; !src.Failed() && lines.Scan(); line++ {
		words := func(s string) []string { return strings.Fields(strings.NewReplacer(":", " ", ",", " ").Replace(s)) }
		if lead := solutionLine().Find(lines.Bytes()); lead != nil {
			for _, word := range words(lines.Text()[len(lead):]) {
				node, err := strconv.ParseUint(word, 10, 31)
				if err != nil {
					src.Fail(line, "expected a client's number, but found %s", text.Quote(word))
				}
				t.Nodes, t.Routes = append(t.Nodes, int(node)), append(t.Routes, line)
				draft.LimitNodes(src, line, len(t.Nodes))
			}
		} else if pair := words(lines.Text()); len(pair) == 2 && strings.EqualFold(pair[0], "cost") {
			if cost, err := strconv.ParseFloat(pair[1], 64); err == nil {
				t.Cost = &cost
			}
		}
	}
	src.FailWith(0, lines.Err())
	return t
}

// withEnds puts the stops of each of t's routes together, between the start and the
// end. A file may list those or leave them out.
func (in Named) withEnds(t *Tour, nodes []int) []int {
	shape := in.Route()
	if shape.Start == nil && t.Startless {
		shape.Start = new(0)
	}
	if !t.Startless && (t.Routes == nil || in.Routing() == nil || shape.Start == nil) {
		return nodes
	}
	routes := map[int][]int{}
	for stop, node := range nodes {
		routes[t.Routes[stop]] = append(routes[t.Routes[stop]], node)
	}
	first, last := []int{*shape.Start}, []int(nil)
	if shape.End != nil {
		last = []int{*shape.End}
	}
	var tour []int
	for _, number := range slices.Sorted(maps.Keys(routes)) {
		stops := routes[number]
		if stops[0] == *shape.Start {
			stops = stops[1:]
		}
		if n := len(stops); n > 0 && (slices.Contains(last, stops[n-1]) || !shape.Open && stops[n-1] == *shape.Start) {
			stops = stops[:n-1]
		}
		if len(stops) > 0 {
			tour = append(tour, slices.Concat(first, stops, last)...)
		}
	}
	if tour == nil {
		return slices.Concat(first, last)
	}
	return tour
}
