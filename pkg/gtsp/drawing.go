package gtsp

import "cmp"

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

// Positions returns where to draw each node, or nil, and a metric that says
// whether the positions are on the globe. A stroke's node is where its drawing
// begins, and a node with many coordinates is at its first three. The caller
// must not change them.
func (in *Instance) Positions() ([]Point, Metric) {
	if in.space != nil {
		return in.space.points, in.space.metric
	}
	return in.drawing.positions, in.drawing.metric
}

// Exit returns where a tour leaves node: the far end of a stroke, and otherwise
// the node's position. The instance must have Positions.
func (in *Instance) Exit(node int) Point {
	if in.space != nil {
		return in.space.exits[node]
	}
	return in.drawing.positions[node]
}

// Network returns the Problem's network if its places have Positions, and
// otherwise nil. The caller must not change it.
func (in *Instance) Network() *Network { return in.drawing.network }

// Ways returns, for each arc of a valid tour, the places along a shortest way,
// with both ends. It returns nil if there is no Network, and has nil for an arc
// with no way.
func (in *Instance) Ways(t Tour) [][]int {
	network := in.Network()
	if network == nil {
		return nil
	}
	if in.returns(t) {
		t = append(t[:len(t):len(t)], t[0])
	}
	return network.Ways(t)
}
