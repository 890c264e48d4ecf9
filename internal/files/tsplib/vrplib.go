package tsplib

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const groupSection = "MUTUALLY_EXCLUSIVE_GROUP_SECTION"

// vehicleTypes are the TYPEs in which routes leave from a depot.
var vehicleTypes = strings.Fields("VRP CVRP ACVRP DCVRP OVRP GVRP PCVRP VRPTW CVRPTW GVRPTW PCVRPTW TSPTW")

// vrplib holds what VRPLIB adds to the format, by the file's own numbers for nodes.
type vrplib struct {
	sections    map[string]*nodeSection
	depots      []int
	serviceTime float64
}

// nodeSection has a row of equally many values for each of some nodes.
type nodeSection struct {
	nodes  []numberAt
	values []float64
}

// vrplibReader is readerOf for the keys of VRPLIB.
func (r *reader) vrplibReader(key string) func() {
	switch key {
	case "VEHICLES", "SALESMEN":
		return func() { r.readSize(&r.Vehicles) }
	case "CAPACITY":
		return func() { r.Capacity = r.readAmount() }
	case "DISTANCE", "VEHICLES_MAX_DISTANCE":
		return func() { r.MaxRoute = r.readAmount() }
	case "SERVICE_TIME":
		return func() { r.serviceTime = r.readAmount() }
	case "DEMAND_SECTION", "SERVICE_TIME_SECTION", "PRIZE_SECTION":
		return func() { r.readNodeSection(1) }
	case "TIME_WINDOW_SECTION":
		return func() { r.readNodeSection(2) }
	case "DEPOT_SECTION":
		return r.readDepots
	case groupSection:
		return r.readSets
	}
	return nil
}

func (r *reader) readAmount() float64 {
	v := r.Need("a number after " + r.key)
	if v < 0 || !text.Finite(v) || v == 0 && r.key == "CAPACITY" {
		r.fail("%s cannot be %g", r.key, v)
	}
	return v
}

func (r *reader) readDepots() {
	r.eachEntry(func(node, line int) {
		if r.depots != nil {
			r.CannotKeep(line, "DEPOT_SECTION has several depots", "leave only one")
		}
		r.depots = []int{node}
	})
}

// readNodeSection goes by lines, since a row with more values has another meaning.
func (r *reader) readNodeSection(width int) {
	s, previous := &nodeSection{}, 0
	r.sections[r.key] = s
	r.eachEntry(func(node, line int) {
		for range width {
			s.values = draft.Push(s.values, r.Need("a number"), width*r.dimension)
		}
		if line == previous || line != r.Line {
			r.Fail(line, "each line of %s must have a node's number and %d more", r.key, width)
		} else if len(s.nodes) == r.mostNodes() {
			r.Fail(line, "%s has more nodes than DIMENSION", r.key)
		}
		s.nodes, previous = draft.Push(s.nodes, numberAt{node, line}, r.dimension), line
	})
}

// column returns one value of a section for each node, or nil if the file lacks the section.
func (r *reader) column(section string, column int) []float64 {
	s := r.sections[section]
	if s == nil {
		return nil
	}
	if len(s.nodes) != r.dimension {
		r.Fail(r.lines[section], "%s has %d nodes, but DIMENSION is %d", section, len(s.nodes), r.dimension)
		return nil
	}
	values, listed := make([]float64, r.dimension), make([]bool, r.dimension)
	for row, n := range s.nodes {
		node := r.renumbered(n.value)
		if node >= r.dimension || listed[node] {
			r.Fail(n.line, "node %d is out of range, or listed twice", n.value+1)
			return nil
		}
		values[node], listed[node] = s.values[row*len(s.values)/len(s.nodes)+column], true
	}
	return values
}

func (r *reader) renumbered(node int) int {
	if r.numbering.zeroLine > 0 {
		return node + 1
	}
	return node
}

// completeTerms gives the draft its depot, demands, hours and prizes.
func (r *reader) completeTerms() {
	r.Demands, r.Service = r.column("DEMAND_SECTION", 0), r.column("SERVICE_TIME_SECTION", 0)
	r.Earliest, r.Latest = r.column("TIME_WINDOW_SECTION", 0), r.column("TIME_WINDOW_SECTION", 1)
	depot := 0
	if r.depots != nil {
		depot = r.renumbered(r.depots[0])
	}
	if r.Service == nil && r.serviceTime > 0 && depot < r.dimension {
		r.Service = slices.Repeat([]float64{r.serviceTime}, r.dimension)
		r.Service[depot] = 0
	}
	if r.lines["DISTANCE"] > 0 && r.MaxRoute > 0 && slices.ContainsFunc(r.Service, func(time float64) bool { return time != 0 }) {
		r.CannotKeep(r.lines["DISTANCE"], "DISTANCE limits a route's length together with its service times", "delete it, or write VEHICLES_MAX_DISTANCE for the length alone")
	}
	if strings.Contains(r.problemType, "VRP") && r.Capacity == 0 {
		r.Vehicles = cmp.Or(r.Vehicles, r.dimension)
	}
	if r.Capacity > 0 && r.Demands == nil {
		r.Demands = make([]float64, r.dimension)
	}
	r.completePrizes()
	if r.setsSection == groupSection {
		r.addUngrouped()
	}
	if r.depots != nil || slices.Contains(vehicleTypes, r.problemType) || r.setsSection == groupSection || r.Routed() || r.NodePrizes != nil {
		r.Route = gtsp.Route{Start: &depot, Open: r.problemType == "OVRP"}
	}
}

// completePrizes takes a prize of 0 to mean that the node must be served, as PyVRP does.
func (r *reader) completePrizes() {
	r.NodePrizes = r.column("PRIZE_SECTION", 0)
	for node, prize := range r.NodePrizes {
		if prize == 0 {
			r.NodePrizes[node] = math.Inf(1)
		}
	}
	for c, members := range r.Clusters {
		if r.setsSection == groupSection && slices.ContainsFunc(members, func(node int) bool { return node >= 0 && node < len(r.NodePrizes) && text.Finite(r.NodePrizes[node]) }) {
			r.CannotKeep(r.ClusterLines[c], "the nodes of this group have prizes of their own", "make them 0")
		}
	}
}

// addUngrouped makes each node that no group lists a cluster of its own.
func (r *reader) addUngrouped() {
	groups, grouped := len(r.Clusters), make([]bool, r.dimension)
	for _, node := range slices.Concat(r.Clusters...) {
		if node >= 0 && node < r.dimension { // else package gtsp names the fault
			grouped[node] = true
		}
	}
	labels := r.ClusterLabels
	for len(labels) < groups {
		labels = append(labels, strconv.Itoa(len(labels)+1))
	}
	for node := range grouped {
		if !grouped[node] {
			r.Clusters, labels = append(r.Clusters, []int{node}), append(labels, "node "+strconv.Itoa(node+1))
		}
	}
	if r.ClusterLabels != nil || len(r.Clusters) > groups+1 { // more than the depot has no number in the file
		r.ClusterLabels = labels
	}
}
