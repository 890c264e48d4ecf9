package gtsp

// InfeasibleError says that there is no tour that avoids the forbidden arcs,
// or that the search found none.
type InfeasibleError struct {
	Proved bool   `json:"proved"`
	Cause  string `json:"cause"`
}

func (e *InfeasibleError) Error() string {
	if e.Proved {
		return "no tour avoids the forbidden arcs (proved): " + e.Cause
	}
	return "no tour that avoids the forbidden arcs was found (not proved impossible): " + e.Cause
}
