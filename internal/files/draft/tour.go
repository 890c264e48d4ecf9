package draft

// Tour is what a tour file or a result says, before it is laid on an instance.
type Tour struct {
	File string
	// Nodes count from 0. A table of ids alone has none.
	Nodes []int
	// IDs, Clusters and Reversed have an entry for each stop, or are nil.
	IDs, Clusters []string
	Reversed      []bool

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
