package format_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// These three describe one problem, once the table has its flags.
const (
	vrplib = `NAME : f
TYPE : GVRPTW
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 2
NODE_COORD_SECTION
1 0 0
2 30 0
3 0 40
4 -30 0
DEMAND_SECTION
1 0
2 6
3 6
4 5
TIME_WINDOW_SECTION
1 0 200
2 50 60
3 0 45
4 0 200
PRIZE_SECTION
1 0
2 0
3 0
4 70
MUTUALLY_EXCLUSIVE_GROUP_SECTION
1 2 3
DEPOT_SECTION
1
-1
EOF
`
	stopsWithHours = `id,cluster,x,y,demand,service,earliest,latest,prize
depot,depot,0,0,,,0,200,
a1,a,30,0,6,2,50,60,
a2,a,0,40,6,2,0,45,
b,b,-30,0,5,2,0,200,70
`
	jsonWithHours = `{"points": [[0, 0], [30, 0], [0, 40], [-30, 0]], "clusters": [[1], [2, 3], [4]], "vehicles": 2, "capacity": 10,
"demand": [0, 6, 6, 5], "service": [null, 2, 2, 2], "earliest": [0, 50, 0, 0], "latest": [200, 60, 45, 200], "prize": [null, null, 70]}`
	solution = "Route #1: 1\nRoute #2: 3\nCost: 120\n"
)

var twoVans = format.Options{Fleet: gtsp.Fleet{Vehicles: 2, Capacity: 10}}

func fromFirstNode(f *format.File, open bool) *format.File {
	f.Instance = must(f.Instance.WithRoute(gtsp.Route{Start: new(0), Open: open}))
	return f
}

func TestEachFormatGivesTheSameRoutes(t *testing.T) {
	for name, f := range map[string]*format.File{
		"VRPLIB": mustRead(t, vrplib), "table": fromFirstNode(must(readWith(stopsWithHours, twoVans)), false), "JSON": fromFirstNode(mustRead(t, jsonWithHours), false),
	} {
		wantCost(t, f, 120, 0, 1, 0, 3)
		wantCost(t, f, 150, 0, 2)
		if r := must(f.Result(gtsp.Tour{0, 1, 0, 3})); !slices.Equal(r.Routes[0].Arrivals, []float64{0, 50}) || r.Routes[0].Finish != 82 || r.Routes[1].Load != 5 {
			t.Errorf("%s: the routes are %+v", name, r.Routes)
		}
		if _, err := f.Instance.Cost(gtsp.Tour{0, 1, 3}); err == nil {
			t.Errorf("%s: the capacity is lost", name)
		}
	}
}

func TestClockTimesAreSeconds(t *testing.T) {
	for _, text := range []string{
		"x,y,earliest,latest,service\n0,0,08:00,,\n600,0,8:30,13:00,300\n",
		"x,y,opens,closes,service_min\n0,0,8:00 AM,,\n600,0,08:30:00,1:00 pm,5\n",
		"x,y,time_window,service\n0,0,08:00-23:00,\n600,0,08:30 – 13:00,0:05:00\n",
		`[{"x": 0, "y": 0}, {"x": 600, "y": 0, "service": 300, "timeWindow": {"end": "13:00", "start": "08:30"}}]`,
	} {
		f := fromFirstNode(mustRead(t, text), false)
		if r := must(f.Result(gtsp.Tour{0, 1})); f.Time(r.Routes[0].Finish) != "08:45:00" || f.Instance.Terms().Latest[1] != 13*3600 {
			t.Errorf("%q gives %+v", text, r.Routes)
		}
	}
}

func TestTermsThatCannotBeKeptAreRefused(t *testing.T) {
	wantRefused(t, map[string]string{
		`line 3: .*bare number, but line 2 has the clock time`: "x,y,latest\n0,0,08:00\n1,1,30\n",
		`line 3: "soon" in column .*--column latest=`:          "x,y,latest\n0,0,8\n1,1,soon\n",
		`could be hours and minutes, or minutes and seconds`:   "x,y,latest,service\n0,0,08:00,\n1,1,09:00,5:30\n",
		`line 4: .*a cluster has one prize`:                    edit(stopsWithHours, "60,\n", "60,1\n", "45,\n", "45,2\n"),
		`line 3: .*is before its earliest`:                     edit(stopsWithHours, "50,60", "70,60"),
		`opening hours cannot be kept together with precedenc`: "id,x,y,latest,after\na,0,0,5,\nb,1,1,9,a\n",
		`opening hours cannot be kept together with strokes`:   "x1,y1,x2,y2,latest\n0,0,1,1,5\n2,2,3,3,9\n",
		`several depots`:                     edit(vrplib, "1\n-1", "1\n2\n-1"),
		`each line of DEMAND_SECTION`:        edit(vrplib, "2 6\n", "2 6 1\n"),
		`DEMAND_SECTION has 3 nodes`:         edit(vrplib, "2 6\n", ""),
		`backhauls`:                          edit(vrplib, "DEMAND_SECTION", "BACKHAUL_SECTION"),
		`"demand" has 3 entries for 4 nodes`: edit(jsonWithHours, "6, 6, 5", "6, 5"),
		`"vehicles" must be a whole number`:  edit(jsonWithHours, `"vehicles": 2`, `"vehicles": 2.5`),
	})
}

func TestRoutesReadBackFromEveryOutput(t *testing.T) {
	for _, open := range []bool{false, true} {
		f := fromFirstNode(must(readWith(edit(stopsWithHours, "45,\n", "45,9\n"), twoVans)), open)
		for _, tour := range []gtsp.Tour{{0, 1, 0, 3}, {0, 2}, {0}} {
			for _, ending := range []string{".tour", ".json", ".csv", ".geojson", ".sol"} {
				var b strings.Builder
				must(0, must(f.Result(tour)).Write(&b, ending))
				if laid, _, err := named(f).Check(must(writtenTour(b.String()))); err != nil || !slices.Equal(laid.Tour, tour) || laid.Warnings != nil {
					t.Errorf("%v reads back as %+v (%v) from\n%s", tour, laid, err, &b)
				}
			}
		}
	}
}

// Every later release must read these.
func TestStoredRoutesOpen(t *testing.T) {
	f := fromFirstNode(must(readWith(stopsWithHours, twoVans)), false)
	for _, ending := range []string{".tour", ".json", ".csv", ".sol"} {
		stored := must(os.ReadFile(filepath.Join("testdata", "results", "routes"+ending)))
		if got, err := f.ReadTour(strings.NewReader(string(stored)), ending); err != nil || !slices.Equal(got, gtsp.Tour{0, 1, 0, 3}) {
			t.Errorf("%s gives %v, %v", ending, got, err)
		}
	}
}

func FuzzRoutes(f *testing.F) {
	seed(f, "routes/*.csv", vrplib, stopsWithHours, jsonWithHours, "x,y,time_window,service_min\n0,0,8:00 am-23:00,\n6,0,08:30|13:00,5\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, o := range []format.Options{{}, twoVans} {
			file, err := readWith(text, o)
			if err != nil {
				wantError(t, err, `^[^\n\x1b]*$`)
				continue
			}
			if file.Instance.Routing() == nil {
				continue
			}
			in := must(gtsp.Decode(must(fromFirstNode(file, false).Instance.MarshalBinary())))
			if _, err := in.Score(gtsp.Tour{0}); err != nil {
				t.Error(err)
			}
			_ = in.CheckReachable() // it must only not panic
		}
	})
}

func FuzzCheckRoutes(f *testing.F) {
	file := fromFirstNode(must(readWith(stopsWithHours, twoVans)), false)
	seed(f, "results/routes.*", solution)
	f.Fuzz(func(t *testing.T, text string) {
		if w, err := writtenTour(text); err == nil {
			if _, cost, err := named(file).Check(w); err == nil && (cost < 60 || math.IsInf(cost, 0)) {
				t.Errorf("the cost %v is below that of any open routes", cost)
			}
		}
	})
}
