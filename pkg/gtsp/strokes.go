package gtsp

import "slices"

// Stroke is a line that a tour draws from either end, or only from From if it
// is OneWay. Drawing costs nothing; an arc is the travel from the end of one
// stroke to the beginning of the next.
//
// Node i of the instance is stroke i drawn forwards. After all of those comes a
// node for each stroke that can be drawn backwards and has two different ends.
type Stroke struct {
	From, To Point
	OneWay   bool
}

type strokeSet struct {
	strokes []Stroke
	twin    []int32 // by node
}

func (in *Instance) adoptStrokes(strokes []Stroke, metric Metric, exact bool, forbidFrom float64) error {
	if in.overlaps() {
		return invalid("Strokes", "a stroke cannot be in several clusters")
	}
	if in.fixed != nil {
		return unfixable("strokes")
	}
	set := &strokeSet{strokes: strokes, twin: make([]int32, len(strokes), 2*len(strokes))}
	entries, exits := make([]Point, len(strokes), 2*len(strokes)), make([]Point, len(strokes), 2*len(strokes))
	var directed bool
	for i, stroke := range strokes {
		for _, end := range [...]Point{stroke.From, stroke.To} {
			if fault := end.fault(metric); fault != "" {
				return invalid("Strokes", "%v %s", numbered("stroke", i), fault)
			}
		}
		entries[i], exits[i] = stroke.From, stroke.To
		directed = directed || stroke.From != stroke.To
		switch {
		case stroke.From == stroke.To:
			set.twin[i] = int32(i)
		case stroke.OneWay:
			set.twin[i] = -1
		default:
			set.twin[i] = int32(len(set.twin))
			set.twin, entries, exits = append(set.twin, int32(i)), append(entries, stroke.To), append(exits, stroke.From)
			c := in.clusterOf[i]
			in.clusters[c], in.clusterOf = append(slices.Clip(in.clusters[c]), len(in.clusterOf)), append(in.clusterOf, c)
		}
	}
	s, err := newSpace(entries, metric, exact)
	if err != nil {
		return err
	}
	diameter, err := s.survey(slices.Concat(entries[:len(strokes)], exits[:len(strokes)]))
	if err != nil {
		return err
	}
	in.strokes, s.exits = set, exits
	err = in.adoptSpace(s, diameter, forbidFrom)
	in.weights.asymmetric = directed
	return err
}

// StrokeOf returns the stroke that node draws, and whether it draws it
// backwards. In an instance without strokes it returns node itself.
func (in *Instance) StrokeOf(node int) (stroke int, reversed bool) {
	if in.strokes == nil || node < len(in.strokes.strokes) {
		return node, false
	}
	return in.twin(node), true
}

// twin returns the node that draws the same stroke the other way, or -1 if the
// stroke is one-way. A node that is a single point is its own twin.
func (in *Instance) twin(node int) int {
	if in.strokes == nil {
		return node
	}
	return int(in.strokes.twin[node])
}

// Orient returns the tour that draws the strokes in the given order, each
// backwards if reversed says so. If reversed is nil, it takes the cheapest
// directions. In an instance without strokes the order is the tour.
func (in *Instance) Orient(order []int, reversed []bool) (Tour, error) {
	t := Tour(slices.Clone(order))
	if in.strokes == nil || len(t) == 0 {
		return t, nil
	}
	if reversed != nil && len(reversed) != len(order) {
		return nil, invalid("Tour", "the tour has %d strokes and %d directions", len(order), len(reversed))
	}
	for i, stroke := range order {
		if stroke < 0 || stroke >= len(in.strokes.strokes) {
			return nil, outOfRange("Tour", "stroke", len(in.strokes.strokes), "the tour has %v, but ", numbered("stroke", stroke))
		}
		if reversed != nil && reversed[i] {
			t[i] = in.twin(stroke)
		}
		if t[i] < 0 {
			return nil, invalid("Tour", "the tour draws %v backwards, but it is one-way", numbered("stroke", stroke))
		}
	}
	if reversed != nil {
		return t, nil
	}
	forwards, forwardsScore := in.orientFrom(in.directions(t[0])[0], t)
	if backwards, score := in.orientFrom(in.directions(t[0])[1], t); score.Less(forwardsScore) {
		return backwards, nil
	}
	return forwards, nil
}

// directions returns a stroke's two nodes, or its only one twice.
func (in *Instance) directions(stroke int) [2]int {
	return [2]int{stroke, max(stroke, in.twin(stroke))}
}

// orientFrom finds the best directions by dynamic programming, with the first
// stroke drawn as the node first.
func (in *Instance) orientFrom(first int, order []int) (Tour, Score) {
	var scores [2]Score
	ends := [2]int{first, first}
	better := func(to int) (side uint8, score Score) {
		a, b := scores[0].Plus(in.Weight(ends[0], to)), scores[1].Plus(in.Weight(ends[1], to))
		if b.Less(a) {
			return 1, b
		}
		return 0, a
	}
	cameFrom := make([][2]uint8, len(order))
	for i := 1; i < len(order); i++ {
		var next [2]Score
		nodes := in.directions(order[i])
		for side, node := range nodes {
			cameFrom[i][side], next[side] = better(node)
		}
		scores, ends = next, nodes
	}
	side, score := uint8(0), scores[0]
	if !in.route.Open {
		side, score = better(first)
	} else if scores[1].Less(score) {
		side, score = 1, scores[1]
	}
	t := make(Tour, len(order))
	for i := len(order) - 1; i > 0; i-- {
		t[i], side = in.directions(order[i])[side], cameFrom[i][side]
	}
	t[0] = first
	return t, score
}
