package gtsp

// InfeasibleError says that there is no tour that avoids the forbidden arcs
// and keeps the precedences, or that the search found none.
type InfeasibleError struct {
	Proved bool   `json:"proved"`
	Cause  string `json:"cause"`
	// Order says that the precedences are the obstacle, whatever the costs.
	Order bool `json:"order,omitempty"`
}

func (e *InfeasibleError) Error() string {
	switch {
	case e.Order:
		return "no tour keeps the order of the clusters: " + e.Cause
	case e.Proved:
		return "no tour avoids the forbidden arcs (proved): " + e.Cause
	}
	return "no tour that avoids the forbidden arcs was found (not proved impossible): " + e.Cause
}
