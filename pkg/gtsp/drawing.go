package gtsp

import (
	"cmp"
	"slices"
)

// Layout says where an instance's nodes are. It is empty for costs that come with no
// positions. The caller must not change what it refers to.
type Layout struct {
	// Positions says where to draw each node. A stroke's node is where its drawing
	// begins, and a node with many coordinates is at its first three.
	Positions []Point
	// Exits says where a tour leaves each node: at the far end of a stroke, and
	// otherwise at its position.
	Exits []Point
	// Dimensions is the number of a node's Coordinates, or 2 if all lie in the plane.
	Dimensions int
	// Metric measures the costs, and Exact says that it does not round them. Beside a
	// matrix or a network, it only says whether the positions are on the globe.
	Metric Metric
	Exact  bool
	// Strokes are the Problem's, and so is Network if its places have Positions.
	Strokes []Stroke
	Network *Network
}

// Layout returns where the nodes are.
func (in *Instance) Layout() Layout { return in.layout }

// layOut follows the adoption of the costs and the drawing.
func (in *Instance) layOut() {
	l := Layout{Positions: in.drawing.positions, Exits: in.drawing.positions, Metric: in.drawing.metric, Network: in.drawing.network}
	if s := in.space; s != nil {
		l = Layout{Positions: s.points, Exits: s.exits, Dimensions: s.dimensions, Metric: s.metric, Exact: s.exact}
	}
	if in.strokes != nil {
		l.Strokes = in.strokes.strokes
	}
	switch {
	case l.Positions == nil || l.Dimensions > 0:
	case slices.ContainsFunc(l.Positions, func(p Point) bool { return p.Z != 0 }):
		l.Dimensions = pointDimensions
	default:
		l.Dimensions = 2
	}
	in.layout = l
}

// drawing is what an instance with a matrix keeps only to be plotted.
type drawing struct {
	positions []Point
	metric    Metric
	network   *Network // nil unless its places have positions
}

func (d drawing) bytes() int {
	if d.network == nil {
		return 24 * len(d.positions)
	}
	return 32*len(d.positions) + 24*len(d.network.Positions) + 32*len(d.network.Links)
}

func (in *Instance) adoptDrawing(positions []Point, network *Network, metric Metric) error {
	if network != nil && len(network.Positions) == 0 {
		network = nil
	}
	if len(positions) == 0 && network == nil {
		return nil
	}
	metric = cmp.Or(metric, Euclidean)
	if _, err := newSpace(nil, metric, false); err != nil {
		return err
	}
	if network != nil {
		if len(network.Positions) != network.Places {
			return invalid("Network", "the network has %d positions for %d places", len(network.Positions), network.Places)
		}
		if err := checkPoints(network.Positions, metric, "Network", "place"); err != nil {
			return err
		}
		if len(positions) == 0 {
			for _, place := range network.Stops {
				positions = append(positions, network.Positions[place])
			}
		}
	}
	switch {
	case in.matrix == nil:
		return invalid("Positions", "positions for drawing go only with a matrix or a network")
	case len(positions) != in.Nodes():
		return invalid("Positions", "%d nodes have %d positions", in.Nodes(), len(positions))
	}
	in.drawing = drawing{positions, metric, network}
	return checkPoints(positions, metric, "Positions", "node")
}
