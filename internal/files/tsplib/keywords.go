package tsplib

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// directions holds the TYPEs that we solve, and whether their edges hold both ways.
var directions = map[string]draft.Direction{
	"TSP": draft.BothWays, "STSP": draft.BothWays, "GTSP": draft.BothWays, "HPP": draft.BothWays,
	"ATSP": draft.Directed, "AGTSP": draft.Directed,
	"": draft.Unstated, "SOP": draft.Unstated, "PCGLNS": draft.Unstated, "PCGTSP": draft.Unstated,
}

// unsupported explains the keywords and TYPEs of problems that are not ours.
// Any other unknown section or TYPE is refused too, only with less to say.
var unsupported = map[string]string{
	"PRECEDENCE_SECTION":          "this way to write precedence is not supported; use GTSP_SET_ORDERING",
	"HCP":                         "edges without costs are not supported; write TYPE : TSP, and a cost after each edge",
	"CAPACITY_SECTION":            "vehicles of different kinds are not supported; give one CAPACITY",
	"BACKHAUL_SECTION":            "backhauls are not supported",
	"PICKUP_AND_DELIVERY_SECTION": "pickups and deliveries are not supported together with vehicles",
	"RELEASE_TIME_SECTION":        "release times are not supported",
	"VEHICLES_MAX_DURATION":       "a limit on a route's duration is not supported; give the depot a time window",
	"TOUR":                        "this is a tour, not an instance",
	"TOUR_SECTION":                "this is a tour, not an instance",
}

// remarkKeys are keys whose values cannot change the problem.
var remarkKeys = []string{
	"COMMENT", "DISPLAY_DATA_TYPE", "AUTHOR", "CREATOR", "GENERATOR", "DESCRIPTION", "DATE", "SOURCE", "VERSION", "SEED",
	"OPTIMUM", "OPTIMAL", "OPTIMAL_VALUE", "BEST_KNOWN", "BEST_SOLUTION",
}

// isKeyword reports whether an upper-case word may end a section of numbers.
func isKeyword(word string) bool {
	return slices.Contains([]string{"NAME", "TYPE", "DIMENSION", "GROUPS", "SCALE", "VEHICLES", "SALESMEN", "CAPACITY", "DISTANCE"}, word) || slices.Contains(remarkKeys, word) || unsupported[word] != "" ||
		strings.Contains(word, "_") && strings.Trim(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") == ""
}

// atKeyword reports whether the text ends here or goes on with something like
// a keyword, as opposed to a damaged number.
func atKeyword(s *text.Scanner) bool {
	token := s.Peek(":=")
	return len(s.Rest) == 0 || bytes.EqualFold(token, []byte("EOF")) || isKeyword(strings.ToUpper(string(token)))
}

// numbers yields a section's numbers, up to the next keyword. Messages call each of them what.
func numbers(s *text.Scanner, what string) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for v, ok := s.Number(); ok; v, ok = s.Number() {
			if !yield(v) {
				return
			}
		}
		if !atKeyword(s) {
			s.Expected(what)
		}
	}
}

// nextKey reads a keyword, after so many others.
func nextKey(s *text.Scanner, others int) (key string, line int) {
	const most = 10_000
	if others == most {
		s.Fail(s.Line, "the file has more than %d keywords", most)
	}
	line = s.Line
	return s.Word(), line
}

func ignoreTitle(s *text.Scanner, firstWord string, line int) {
	s.Warnf(line, "ignoring the line above the header that begins with %s", text.Quote(firstWord))
}

// readCount reads the value of a key that counts something. It is 0 after a fault.
func readCount(s *text.Scanner, key string, limit int) int {
	line := s.Line
	v, isNumber := s.Number()
	switch n, whole := text.Whole(v); {
	case !isNumber:
		s.Line = line
		s.Expected("a number after " + key)
	case v > float64(limit):
		s.Fail(line, "%s is %.0f, which is over the limit of %d", key, v, limit)
	case !whole || n < 1:
		s.Fail(line, "%s must be a whole number of at least 1, not %g", key, v)
	default:
		return n
	}
	return 0
}
