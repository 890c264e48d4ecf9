package myrmex_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex"
)

func TestAnInputErrorSpeaksOfTheProblemsOwnFieldsAndNumbers(t *testing.T) {
	road := []myrmex.Link{{From: 0, To: 4, Cost: 1}, {From: 4, To: 7, Cost: 1}}
	for want, c := range map[string]struct {
		problem myrmex.Problem
		field   string
		nodes   []int
	}{
		"from node 1 to node 0 is not a number": {myrmex.Problem{Costs: [][]float64{{0, 1}, {math.NaN(), 0}}}, "Costs", []int{1, 0}},
		"node 1 has a coordinate":               {myrmex.Problem{Points: [][]float64{{0}, {math.Inf(1)}}}, "Points", []int{1}},
		"Clusters[1] lists 5":                   {myrmex.Problem{Points: [][]float64{{0}}, Clusters: [][]int{{0}, {5}}}, "Clusters", []int{5}},
		"start node 4 and end node 7 are both in cluster 1": {
			myrmex.Problem{Links: road, Clusters: [][]int{{0}, {4, 7}}, Start: new(4), End: new(7)}, "Route", []int{4, 7},
		},
	} {
		_, err := myrmex.Solve(t.Context(), c.problem, myrmex.Options{})
		fault, ok := errors.AsType[*myrmex.InputError](err)
		if !ok || !strings.Contains(err.Error(), want) || fault.Field != c.field || !slices.Equal(fault.Nodes, c.nodes) {
			t.Errorf("got %v with %+v, want %q", err, fault, want)
		}
	}
}
