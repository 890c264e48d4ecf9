package lkh

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const sample = `# a job
PROBLEM_FILE = my instances/a.gtsp
COMMENT SEED = 5
ASCENT_CANDIDATES = 500
initial_tour_file=start.tour
OUTPUT_TOUR_FILE	a.$.tour
TOUR_FILE : best.txt
OPTIMUM = 10557
SPECIAL
SCALE = 100
SALESMEN = 1 # only one
Makespan = no
MTSP_SOLUTION_FILE = routes.txt
SEED = 3
Seed = 7 # the last one counts
TIME_LIMIT = 2.5
TOTAL_TIME_LIMIT = 1.7976931348623157e308
ASCENT_CANDIDATES = 50
EOF
SEED = 9
`

func parse(t *testing.T, content string) (Parameters, error) {
	return text.Read(t.Context(), text.Dialect{}, strings.NewReader(content), "a.par", read)
}

func TestParametersAsPeopleSaveThem(t *testing.T) {
	want := Parameters{
		ProblemFile: "my instances/a.gtsp", InitialTourFile: "start.tour", TourFiles: []string{"best.txt", "a.$.tour"},
		TimeLimit: 2500 * time.Millisecond, Seed: new(uint64(7)), Optimum: new(10557.0), Scale: 100, Fleet: gtsp.Fleet{Vehicles: 1},
		Unwritten: []string{"MTSP_SOLUTION_FILE"}, Ignored: []string{"ASCENT_CANDIDATES", "SPECIAL"},
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for _, content := range []string{sample, wide, "\ufeff" + strings.ReplaceAll(sample, "\n", " \r\n\r\n"), strings.ReplaceAll(sample, "\n", "\r")} {
		if got, err := parse(t, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%.30q gives %+v and %v", content, got, err)
		}
	}
	if got, err := parse(t, "STOP_AT_OPTIMUM = no\n"+sample); got.Optimum != nil || err != nil {
		t.Errorf("without STOP_AT_OPTIMUM, got the target %v and %v", got.Optimum, err)
	}
}

func TestBadParametersAreNamed(t *testing.T) {
	for line, want := range map[string]string{
		"TIME_LIMIT = 1,5":                `line 2: TIME_LIMIT must be a number from 0 up, not "1,5"`,
		"TIME_LIMIT = -1":                 "must be a number from 0 up",
		"SEED = -1":                       "SEED must be a whole number",
		"TOUR_FILE =":                     "TOUR_FILE must be a path",
		"STOP_AT_OPTIMUM = maybe":         "must be YES or NO",
		"SALESMEN = 3\nMTSP_MIN_SIZE = 1": "asks that every salesman has a stop",
		"MTSP_OBJECTIVE = MINMAX_SIZE":    "MTSP_OBJECTIVE changes what is minimized",
		"MAKESPAN = YES":                  "MAKESPAN changes what is minimized",
		"DISTANCE = far":                  "DISTANCE must be a number",
		"DEPOT = 0":                       "DEPOT must be",
		"MTSP_MAX_SIZE":                   "MTSP_MAX_SIZE limits",
		"EDGE_FILE = a.edges":             "EDGE_FILE picks",
		"DRONES = 2":                      `unknown key "DRONES"`,
		"SCALE = 0.5":                     "SCALE must be a whole number",
		strings.Repeat("x", 100_000):      "longer than the limit",
	} {
		if _, err := parse(t, "PROBLEM_FILE = a\n"+line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gives %v, want %q", line, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, content string) {
		p, err := parse(t, content)
		if err != nil && !strings.HasPrefix(err.Error(), "a.par: ") || err == nil && (p.ProblemFile == "" || p.TimeLimit < 0) {
			t.Errorf("got %+v and %v", p, err)
		}
	})
}
