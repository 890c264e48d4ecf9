package colony

// Prefer makes Choose ask c first.
func Prefer(c candidate) { candidates = append([]candidate{c}, candidates...) }
