package text

import (
	"fmt"
	"slices"
	"strings"
)

// Reading is one thing that a file can mean.
type Reading struct {
	// Means completes "read as: ...", as in "each row holds one way".
	Means string
	// Settle is the flag, or the change to the file, that asks for this reading.
	Settle string
	// Asked says that the user has given that flag.
	Asked bool
	// Unlikely says that the file speaks against this reading.
	Unlikely bool
}

// Decide chooses among readings that give different problems, and is the only
// place that does. It returns the index of the one that the user asked for, or
// else of the only likely one, and states it. Otherwise it fails the file, and
// returns 0; doubt says what in it is unclear.
func (s *Source) Decide(line int, doubt string, readings ...Reading) int {
	likely := func(r Reading) bool { return !r.Unlikely }
	chosen := slices.IndexFunc(readings, func(r Reading) bool { return r.Asked })
	if first := slices.IndexFunc(readings, likely); chosen < 0 && first >= 0 && !slices.ContainsFunc(readings[first+1:], likely) {
		chosen = first
	}
	if chosen < 0 {
		s.FailWith(line, Unclear(doubt, readings...))
		return 0
	}
	s.ReadAs("%s", readings[chosen].Means)
	return chosen
}

// Unclear is the error that gives each reading, and how to ask for it.
func Unclear(doubt string, readings ...Reading) error {
	ways := make([]string, len(readings))
	for i, r := range readings {
		ways[i] = fmt.Sprintf("%s (%s)", r.Means, r.Settle)
	}
	return fmt.Errorf("%s: either %s", doubt, strings.Join(ways, ", or "))
}

// ReadAs states a part of how the file is read, where there is no other way.
func (s *Source) ReadAs(format string, args ...any) {
	if part := fmt.Sprintf(format, args...); part != "" && len(s.Stated) < maxWarnings && !slices.Contains(s.Stated, part) {
		s.Stated = append(s.Stated, part)
	}
}

// CannotKeep refuses a constraint, and says how to switch it off.
func (s *Source) CannotKeep(line int, constraint, off string) {
	s.Fail(line, "%s, which Myrmex cannot keep; to solve without it, %s", constraint, off)
}
