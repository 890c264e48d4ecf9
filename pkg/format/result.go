package format

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// jsonVersion is the "version" of a Result in JSON.
const jsonVersion = 1

// Result is a solved tour as users see it. File.Result fills in the tour and
// what follows from it; the caller adds how it was found.
type Result struct {
	Version  int     `json:"version"`
	Job      string  `json:"job"`
	Instance string  `json:"instance"`
	Cost     float64 `json:"cost"`
	// Tour holds the file's node numbers, from 1. Several routes stand one after another, each from the start.
	Tour []int `json:"tour"`
	// Reversed says for each stroke of Tour whether it is drawn from its second end.
	Reversed []bool `json:"reversed,omitempty"`
	// Labels and Clusters hold the user's names for each node of Tour and its
	// cluster, if the file has them.
	Labels   []string `json:"labels,omitempty"`
	Clusters []string `json:"clusters,omitempty"`
	// Open says that the tour has no return leg.
	Open bool `json:"open,omitempty"`
	// Legs holds the cost from each stop to the next, and sums to Cost. A path's
	// last stop has none, unless the stop itself has a cost.
	Legs []float64 `json:"-"`
	// Ways holds, if the costs come from a network, the names of the junctions
	// along each leg, with both ends. It is empty between one open route and the next.
	Ways [][]string `json:"ways,omitempty"`

	// Routes and Skipped are set if the problem has vehicles, hours or prizes. Skipped
	// holds the clusters that are left out: their names, or else their numbers from 1.
	Routes  []Route `json:"routes,omitempty"`
	Skipped []any   `json:"skipped,omitzero"`

	StopReason string  `json:"stop_reason"`
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Algorithm  string  `json:"algorithm"`
	Seed       uint64  `json:"seed"`
	Islands    int     `json:"islands"`
	Topology   string  `json:"topology,omitempty"`
	Ants       int64   `json:"ants,omitempty"`
	// Settings holds those that are not defaults, under the names of the
	// command's flags with "_" for "-". Release is the one that ran the search.
	Settings map[string]any `json:"settings,omitzero"`
	Release  string         `json:"release,omitempty"`
	// Unsearched says that the time ran out before any search, so that the tour
	// is only a rough first one, or the initial tour.
	Unsearched bool `json:"unsearched,omitempty"`
	// Error says why the job failed after it had found this tour.
	Error string `json:"error,omitempty"`
	// Runs lists the runs of a portfolio.
	Runs []Run `json:"runs,omitempty"`
	// Curve, if it is asked for, holds the steps by which the best cost fell.
	Curve []Step `json:"curve,omitempty"`

	// File.Result sets these. Nodes and ways are Tour and Ways as gtsp numbers them.
	file  *File
	nodes gtsp.Tour
	ways  [][]int
}

// Step is a better tour's cost, and when the search found it.
type Step struct {
	Seconds   float64 `json:"seconds"`
	Iteration int     `json:"iteration"`
	Cost      float64 `json:"cost"`
}

// Run is one seed's share of a portfolio.
type Run struct {
	Seed       uint64  `json:"seed"`
	Cost       float64 `json:"cost"`
	StopReason string  `json:"stop_reason"`
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Unsearched bool    `json:"unsearched,omitempty"`
}

// Result verifies t against f.Instance, route included, and describes it. If t
// pays a cost that stands for no route, the error is a *gtsp.InfeasibleError.
func (f *File) Result(t gtsp.Tour) (Result, error) {
	cost, err := f.Instance.Cost(t)
	if err != nil {
		return Result{}, err
	}
	r := Result{Version: jsonVersion, Instance: f.Name, Cost: cost, Open: f.Instance.Route().Open, file: f, nodes: slices.Clone(t)}
	r.Legs = append([]float64{}, f.Instance.Legs(t)...)
	if standIn := f.rest.StandIn; standIn.Priced && slices.Contains(r.Legs, standIn.Cost) {
		return Result{}, f.Explain(&gtsp.InfeasibleError{Cause: "the best tour uses one"})
	}
	for _, node := range t {
		node, reversed := f.Instance.StrokeOf(node)
		r.Tour = append(r.Tour, node+1)
		if f.Instance.Layout().Strokes != nil {
			r.Reversed = append(r.Reversed, reversed)
		}
		if node < len(f.NodeLabels) {
			r.Labels = append(r.Labels, f.NodeLabels[node])
		}
		if c := f.Instance.ClusterOf(node); c < len(f.ClusterLabels) {
			r.Clusters = append(r.Clusters, f.ClusterLabels[c])
		}
	}
	if f.rest.Network != nil {
		r.findWays()
	}
	r.describeRoutes()
	return r, nil
}

func (r *Result) findWays() {
	r.ways = r.file.Instance.Ways(r.file.rest.Network, r.nodes)
	for _, way := range r.ways {
		names := make([]string, len(way))
		for i, junction := range way {
			if junction < len(r.file.rest.Junctions) {
				names[i] = r.file.rest.Junctions[junction]
			} else {
				names[i] = strconv.Itoa(junction + 1)
			}
		}
		r.Ways = append(r.Ways, names)
	}
}

// writeTour puts exactly six lines before the nodes, as programs written for GLKH expect.
func (r Result) writeTour(w io.Writer) error {
	shape := "closed tour"
	if r.Open {
		shape = "open path"
	}
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "NAME : %s\nCOMMENT : Length = %s\nCOMMENT : Found by Myrmex (%s, seed %d)\nTYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n",
		oneLine(r.Instance), plainNumber(r.Cost), shape, r.Seed, len(r.Tour))
	for _, node := range r.Tour {
		fmt.Fprintln(b, node)
	}
	fmt.Fprint(b, "-1\nEOF\n")
	return b.Flush()
}

// oneLine blanks out whatever some program would take for the end of a line,
// or a terminal for a command.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, text)
}
