package myrmex

import "github.com/myrmex-gtsp/myrmex/pkg/gtsp"

// Problem describes the nodes, their clusters and the shape of the tour. Its
// costs come from exactly one of Points, Costs, Strokes and Links.
type Problem struct {
	// Points holds each node's coordinates, in 1 to 32 dimensions.
	Points [][]float64
	// Costs[i][j] is the cost from node i to node j. It may differ from the way
	// back or be negative, and math.Inf(1) forbids the arc.
	Costs [][]float64
	// Strokes are lines to draw, of which only the travel in between costs. Each is a node.
	Strokes []Stroke
	// Links join nodes into a network, in which a cost is that of the shortest
	// way. Nodes that no cluster lists are junctions.
	Links []Link
	// Metric measures between Points or Strokes. It defaults to Euclidean.
	Metric Metric

	// Clusters lists the nodes of each cluster. A node that is in several serves
	// them all. With nil, every node is visited, and node i is cluster i.
	Clusters [][]int
	// Precedence holds pairs of clusters, of which the tour must visit the first earlier.
	Precedence [][2]int

	// Open leaves out the leg from the last node back to the first.
	Open bool
	// Start and End fix the first and the last node, as in Start: new(0). An
	// End implies Open, unless it is the Start.
	Start, End *int
	// StartCluster and EndCluster do the same where any node of a cluster will do.
	StartCluster, EndCluster *int

	// StopCosts is what a stop at each node adds to the cost.
	StopCosts []float64

	// The rest asks for several routes, hours or optional stops. These need a Start, and do
	// not go with Strokes, Precedence or a node in several clusters.

	// Vehicles is the most routes. It defaults to 1, or with a Capacity to as many as it takes.
	Vehicles int
	// Capacity is the most demand on one route, and MaxRoute the most that one may cost. 0 is no limit.
	Capacity, MaxRoute float64
	// Objective defaults to Total.
	Objective Objective
	// Speed, which defaults to 1, divides a leg's cost to give its time.
	Speed float64
	// Demands is the load that a stop at each node adds, and Service the time that it takes.
	Demands, Service []float64
	// Earliest and Latest say when service at each node may begin; an infinity is no limit.
	// At the Start they say when routes leave, and when they must be back.
	Earliest, Latest []float64
	// Prizes is what it costs to leave each cluster out; math.Inf(1) forbids that.
	Prizes []float64
}

// Objective says what the cost of several routes is.
type Objective = gtsp.Objective

// The objectives. Each adds the prizes of the clusters that are left out.
const (
	// Total is the sum of the routes' costs.
	Total = gtsp.Total
	// Longest is the cost of the dearest route. Among equals, the lower sum wins.
	Longest = gtsp.Longest
)

// Stroke is a line that may be drawn from either end, unless it is OneWay.
type Stroke struct {
	X1, Y1, X2, Y2 float64
	OneWay         bool
}

// Link joins the nodes From and To at a Cost, both ways unless it is OneWay.
type Link = gtsp.Link

// Metric is a rule for the distance between two points.
type Metric = gtsp.Metric

// The metrics.
const (
	Euclidean = gtsp.Euclidean
	// Manhattan sums the differences of the coordinates.
	Manhattan = gtsp.Manhattan
	// Maximum takes the largest difference, as for axes that move at once.
	Maximum = gtsp.Maximum
	// GreatCircle gives metres between points of latitude and longitude in degrees.
	GreatCircle = gtsp.GreatCircle
)

// InputError says why a Problem or an initial tour cannot be used. Its Nodes,
// Clusters and Links are those that its Cause names, and count from 0 as that does.
type InputError = gtsp.InputError
