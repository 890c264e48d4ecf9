package lkh

import "strings"

// tuningKeys steer only the search of LKH 2, LKH 3 or GLKH, or name its caches.
var tuningKeys = strings.Fields(`
	ASCENT_CANDIDATES BACKBONE_TRIALS BACKTRACKING CANDIDATE_FILE CANDIDATE_SET_TYPE EXCESS EXTRA_CANDIDATES
	EXTRA_CANDIDATE_SET_TYPE GAIN23 GAIN_CRITERION INITIAL_PERIOD INITIAL_STEP_SIZE INITIAL_TOUR_ALGORITHM
	INITIAL_TOUR_FRACTION INPUT_TOUR_FILE KICKS KICK_TYPE MAX_BREADTH MAX_CANDIDATES MAX_SWAPS MAX_TRIALS MERGE_TOUR_FILE
	MOVE_TYPE NONSEQUENTIAL_MOVE_TYPE PATCHING_A PATCHING_C PI_FILE POPMUSIC_INITIAL_TOUR POPMUSIC_MAX_NEIGHBORS
	POPMUSIC_SAMPLE_SIZE POPMUSIC_SOLUTIONS POPMUSIC_TRIALS POPULATION_SIZE PRECISION RECOMBINATION RESTRICTED_SEARCH RUNS
	SPECIAL SUBGRADIENT SUBPROBLEM_SIZE SUBPROBLEM_TOUR_FILE SUBSEQUENT_MOVE_TYPE SUBSEQUENT_PATCHING TRACE_LEVEL`)

// problemKeys change the problem, unless they have one of their idle values.
var problemKeys = map[string]struct{ effect, idle string }{
	"EXTERNAL_SALESMEN": {"asks for routes with other ends", "0"},
	"MTSP_OBJECTIVE":    {"changes what is minimized", ""},
	"MAKESPAN":          {"changes what is minimized", "NO N"},
	"PROBABILITY":       {"changes what is minimized", "100"},
	"MTSP_MIN_SIZE":     {"limits a route's stops", "0"},
	"MTSP_MAX_SIZE":     {"limits a route's stops", ""},
	"BWTSP":             {"limits the stops between black nodes", "0"},
	"K":                 {"asks for only some of the nodes", ""},
	"EDGE_FILE":         {"picks edges, and may give their costs", ""},
}
