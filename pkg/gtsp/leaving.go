package gtsp

// These names go once their callers have moved to Summary and Layout.

func (in *Instance) Forbids() bool      { return in.summary.Forbids }
func (in *Instance) Overlaps() bool     { return in.summary.Overlaps }
func (in *Instance) Ordered() bool      { return in.summary.Ordered }
func (in *Instance) WeightBound() int64 { return in.summary.WeightBound }
func (in *Instance) Bytes() int64       { return in.summary.Bytes }
func (in *Instance) Strokes() []Stroke  { return in.layout.Strokes }
