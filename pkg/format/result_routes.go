package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/labels"
)

// Route is one vehicle's part of a Result.
type Route struct {
	// Tour holds the file's node numbers, from the start on. Labels and Clusters are as in a Result.
	Tour     []int    `json:"tour"`
	Labels   []string `json:"labels,omitempty"`
	Clusters []string `json:"clusters,omitempty"`
	Cost     float64  `json:"cost"`
	Load     float64  `json:"load"`
	// Arrivals says when service begins at each stop, after any waiting. Finish is when
	// the vehicle is back, or is done at the last stop of a path.
	Arrivals []float64 `json:"arrivals"`
	Finish   float64   `json:"finish"`
	// Loads holds the demand up to each stop.
	Loads []float64 `json:"-"`
}

// describeRoutes does nothing unless the instance has Routing.
func (r *Result) describeRoutes() {
	in, first := r.file.Instance, 0
	if in.Routing() == nil {
		return
	}
	for _, trip := range in.Trips(r.nodes) {
		limit := first + len(trip.Stops)
		route := Route{
			Tour: r.Tour[first:limit:limit], Cost: trip.Cost, Load: trip.Loads[len(trip.Loads)-1],
			Arrivals: trip.Arrivals, Finish: trip.Finish, Loads: trip.Loads,
		}
		if r.Labels != nil {
			route.Labels = r.Labels[first:limit:limit]
		}
		if r.Clusters != nil {
			route.Clusters = r.Clusters[first:limit:limit]
		}
		r.Routes, first = append(r.Routes, route), limit
	}
	r.Skipped = []any{}
	for _, c := range in.Skipped(r.nodes) {
		r.Skipped = append(r.Skipped, r.file.nameOfCluster(c))
	}
}

// nameOfCluster returns the user's name, or else the number from 1. A node that is its own cluster lends it its id.
func (f *File) nameOfCluster(c int) any {
	switch members := f.Instance.Cluster(c); {
	case c < len(f.ClusterLabels):
		return f.ClusterLabels[c]
	case f.Instance.Clusters() == len(f.NodeLabels):
		return f.NodeLabels[members[0]]
	}
	return c + 1
}

// Time spells a time as the file does: as a number, or as a clock time.
func (f *File) Time(t float64) string {
	if f.rest.Clock {
		return labels.ClockTime(t)
	}
	return plainNumber(t)
}

func (r Result) routeColumns() []column {
	if r.Routes == nil || r.file == nil {
		return nil
	}
	var numbers []int
	var arrivals, loads []float64
	for i, route := range r.Routes {
		arrivals, loads = append(arrivals, route.Arrivals...), append(loads, route.Loads...)
		for range route.Tour {
			numbers = append(numbers, i+1)
		}
	}
	return []column{
		{"route", func(stop int) string { return strconv.Itoa(numbers[stop]) }, false},
		{"arrival", func(stop int) string { return r.file.Time(arrivals[stop]) }, r.file.rest.Clock},
		{"load", func(stop int) string { return plainNumber(loads[stop]) }, false},
	}
}

// writeSolution writes VRPLIB's .sol, whose routes leave out the depot and count the nodes from 0.
func (r Result) writeSolution(w io.Writer) error {
	if r.file == nil || r.file.Instance.Route().Start == nil {
		return errors.New("a .sol file needs a start")
	}
	in, b := r.file.Instance, bufio.NewWriter(w)
	for i, stops := range in.Split(r.nodes) {
		fmt.Fprintf(b, "Route #%d:", i+1)
		for _, node := range stops[1:] {
			fmt.Fprint(b, " ", node)
		}
		fmt.Fprintln(b)
	}
	fmt.Fprintln(b, "Cost:", plainNumber(r.Cost))
	return b.Flush()
}
