package gtsp

import "context"

// NewContext is New with Problem.Context.
func NewContext(ctx context.Context, p Problem) (*Instance, error) {
	p.Context = ctx
	return New(p)
}

// The errors that InputError replaces, until their last reader has moved.
type (
	ClusterError struct {
		error
		Cluster int
	}
	CostError struct {
		error
		From, To int
	}
	LinkError struct {
		error
		Link int
	}
)

// As finds the errors that InputError replaces.
func (e *InputError) As(target any) bool {
	if t, ok := target.(**ClusterError); ok && e.Field == "Clusters" {
		*t = &ClusterError{e, append([]int{-1}, e.Clusters...)[len(e.Clusters)]}
	} else if t, ok := target.(**CostError); ok && e.Field == "Matrix" && len(e.Nodes) == 2 {
		*t = &CostError{e, e.Nodes[0], e.Nodes[1]}
	} else if t, ok := target.(**LinkError); ok && e.Links != nil {
		*t = &LinkError{e, e.Links[0]}
	} else {
		return false
	}
	return true
}
