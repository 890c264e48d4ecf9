package draft

import "github.com/myrmex-gtsp/myrmex/internal/files/text"

// Tour is what a tour file or a result says, before it is laid on an instance.
type Tour struct {
	File string
	// Nodes count from 0. A table of ids alone has none.
	Nodes []int
	// Counted says that the file leaves no doubt whether its numbers count from 0 or from 1.
	Counted bool
	// Reading says how a file that departs from our habits was read.
	Reading []string
	// IDs, Clusters and Reversed have an entry for each stop, or are nil.
	IDs, Clusters []string
	Reversed      []bool
	// Routes, likewise, numbers each stop's route. Startless says that they never list their start.
	Routes    []int
	Startless bool

	// Open and Cost are nil where the file does not say. LastLeg is what a
	// result's table gives for its last stop.
	Open          *bool
	Cost, LastLeg *float64
}

// Stops returns the number of stops.
func (t *Tour) Stops() int {
	if t.Nodes == nil {
		return len(t.IDs)
	}
	return len(t.Nodes)
}

// NodeNumbered returns the node that a file calls number. It is -1 for 0, which package tourfile settles.
func NodeNumbered(src *text.Source, line int, number float64) int {
	node, ok := text.Whole(number)
	if !ok || node < 0 {
		src.Fail(line, "%g is not a node: nodes are whole numbers, from 0 or 1", number)
	}
	return node - 1
}
