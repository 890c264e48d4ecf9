package format_test

import (
	"math"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const picks = "id,cluster,x,y\nA1,café,0,0\nA2,glue,1234.5,-2\nA3,café,7.25,3\n"

func TestCSVDialects(t *testing.T) {
	european := edit(picks, ",", ";", ".", ",")
	wantSame(t, picks, map[string]string{
		"tabs":                 edit(picks, ",", "\t"),
		"bars":                 edit(picks, ",", "|"),
		"padding":              edit(picks, ",", " , ", "\n", "\u00a0\n"),
		"semicolons":           edit(picks, ",", ";"),
		"decimal commas":       european,
		"tabs, decimal commas": edit(european, ";", "\t"),
		"quoted commas":        edit(picks, "1234.5", `"1234,5"`, "7.25", `"7,25"`),
		"thousands":            edit(picks, "1234.5", `"1,234.50"`),
		"European thousands":   edit(european, "1234,5", "1.234,5"),
		"French thousands":     edit(european, "1234,5", "1\u202f234,5"),
		"Swiss thousands":      edit(picks, "1234.5", "1'234.5"),
		"three decimals":       edit(european, "7,25", "7,250", "1234,5", "1234,500"),
		"all quoted":           `"` + strings.TrimSuffix(edit(picks, ",", `","`, "\n", "\"\n\""), `"`),
		"other names":          edit(picks, "id,cluster,x,y", "Name, SKU ,X (m),Y [m]"),
		"other order":          "y,x,set,id\n0,0,café,A1\n-2,1234.5,glue,A2\n3,7.25,café,A3",
		"one é in two parts":   edit(picks, "A3,café", "A3,cafe\u0301"),
		"a title":              "sep=,\n\"Picks, by item\",,,\nName: week 12\nDimension tables\n,,,\n" + picks,
		"empty rows":           edit(picks, "\n", "\n\n,,,\n"),
		"empty columns":        "," + edit(picks, "\n", ",,\n,"),
		"commented header":     "# " + picks + "# the end\n",
		"a column of notes":    edit(picks, ",y\n", ",y,notes\n", "-2\n", "-2,\"two\nlines\"\n", ",3\n", ",3,5\" tube\n"),
	})
}

func TestCSVNamesComeBack(t *testing.T) {
	if got := labels(mustRead(t, picks)); got != "A1|A2|A3 in café|glue" {
		t.Errorf("the labels are %q", got)
	}
	if got := labels(mustRead(t, "group,x,y\n007,0,0\n7,1,1\n")); got != " in 007|7" {
		t.Errorf("the labels are %q", got)
	}
}

func TestCSVDistancesAreNotRounded(t *testing.T) {
	for text, want := range map[string]float64{
		"item,x,y,z\na,0,0,0\nb,1,1,1":                   math.Sqrt(3),
		"item,lon,lat\na,0,60\nb,180,60":                 6371008.8 * math.Pi / 3,
		"item;Latitude;Longitude\na;0;179,5\nb;0;-179,5": 6371008.8 * math.Pi / 180,
	} {
		if got := must(mustRead(t, text).Instance.Cost(gtsp.Tour{0, 1})) / 2; math.Abs(got-want) > 1e-6 {
			t.Errorf("%q: the distance is %v, want %v", text, got, want)
		}
	}
}

func TestCSVRefusals(t *testing.T) {
	wantRefused(t, map[string]string{
		`line 1: .*x and y, or lat and lon`:      edit(picks, ",y", ",north"),
		`line 1: .*both x, y and lat, lon`:       "set,x,y,lat,lon\na,1,1,1,1",
		`line 1: .*column "x" twice`:             "set,x,y,x\na,1,1,1",
		`line 2: there are no rows`:              "title\nset,x,y\n,,\n",
		`line 5: "n/a" in column "y" is not a n`: "title\n\n" + edit(picks, "-2", "n/a"),
		`line 3: "inf" in column "y"`:            edit(picks, "-2", "inf"),
		`line 3: .*no value in column "y"`:       edit(picks, ",-2", ""),
		`line 3: .*no value in column "cluster"`: edit(picks, "glue", " "),
		`line 3: the row has 5 fields`:           edit(picks, "1234.5", "1234,5"),
		`line 2: the quote .* is not closed`:     "x,y,set\n0,0,\"a\n1,1,b\n2,2,c\n",
		`line 3: "1,234" has a comma.*"7.25"`:    edit(picks, "1234.5", `"1,234"`),
		`line 2: .*"1,234" is unclear`:           "set\tx\ty\na\t1,234\t5",
		`line 3: "7,5" has a comma.*"1.234"`:     "set;x;y\na;1.234;5\nb;7,5;0",
		`line 3: latitude 120 .* not on the glo`: "set,lat,lon\na,1,1\nb,120,50",
		`diagonal has "1".*--column x=N`:         "a,0,0\nb,1,1\n",
	})
}
