package format_test

import (
	"fmt"
	"math"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// outcome is a file with its optimum and a pattern for its Reading, or with
// refused and a pattern for the error.
type outcome struct {
	text    string
	options format.Options
	optimum float64
	pattern string
}

const refused = -1e9

var (
	none     = format.Options{}
	directed = format.Options{Directed: new(true)}
	twoWay   = format.Options{Directed: new(false)}
	noTour   = math.Inf(1)
)

func wantOutcomes(t *testing.T, outcomes []outcome) {
	t.Helper()
	for _, want := range outcomes {
		f, err := readWith(want.text, want.options)
		switch {
		case want.optimum == refused:
			wantError(t, err, want.pattern)
		case err != nil:
			t.Errorf("%q: %v", want.text, err)
		case !regexp.MustCompile(want.pattern).MatchString(f.Reading):
			t.Errorf("%q is read as %q, want %q", want.text, f.Reading, want.pattern)
		default:
			if got := cheapest(f.Instance, nil); got != want.optimum && !(math.Abs(got-want.optimum) < 1e-3) {
				t.Errorf("%q, read as %q, has the optimum %v, want %v", want.text, f.Reading, got, want.optimum)
			}
		}
	}
}

func TestDirections(t *testing.T) {
	// There and back along a to b costs 2, unless the way back is the long one.
	network := func(header, short, long string, o format.Options) format.Options {
		o.Network = saved(t, fmt.Sprintf("from,to,cost,%s\na,b,1,%s\nb,c,10,%s\nc,a,10,%[3]s\n", header, short, long))
		return o
	}
	const ends, uphill = "id\na\nb\n", "from,to,min\na,b,9\nb,a,3\nb,c,5\n"
	other := withColumns("cost=s")
	other.Network = saved(t, "source,target,cost,reverse_cost,s\na,b,1,-1,7\n")
	wantOutcomes(t, []outcome{
		{ends, network("oneway", "yes", "no", none), 21, ""},
		{ends, network("oneway", "yes", "", none), 21, "states no direction holds both ways"},
		{ends, network("oneway", "no", "", directed), 2, "holds one way"},
		{ends, network("oneway", "yes", "yes", twoWay), 21, ""},
		{ends, network("oneway", "-1", "yes", none), noTour, ""},
		{ends, network("oneway", "T", "B", none), 21, "T backwards"},
		{ends, network("oneway", "N", "B", none), 40, "N closed"},
		{ends, network("oneway", "N", "Y", none), 2, ""},
		{ends, network("oneway", "TF", "FT", none), noTour, ""},
		{ends, network("oneway", "T", "F", none), refused, "T is true.*F is forwards"},
		{ends, network("directed", "F", "T", none), 2, ""},
		{ends, network("Directed", "TRUE", "false", none), 21, ""},
		{ends, network("bidirectional", "no", "yes", none), 21, ""},
		{ends, network("direction", "north", "", none), refused, "--column oneway="},
		{ends, network("reverse_cost", "4", "-1", none), 5, ""},
		{ends, network("reverse_cost", "-1", "10", none), 21, ""},
		{ends, network("reverse_cost", "", "10", none), refused, "--directed"},
		{ends, network("Type", "Directed", "Undirected", none), 21, `directions come from column "type"`},
		{ends, network("street", "one-way", "two way", none), 21, ""},
		{ends, network("note", "One way", "busy", none), refused, "--column oneway="},
		{ends, network("oneway", "t", "f", none), 21, "T is true"},
		{ends, network("isOneWay", "true", "false", none), 21, ""},
		{ends, network("is_bidirectional", "0", "1", none), 21, ""},
		{ends, network("bidirectional", "both", "yes", none), refused, "no direction"},
		{ends, network("cost_back", "4", "10", none), 5, `back from "cost_back"`},
		{ends, network("Return cost", "4", "10", none), 5, ""},
		{ends, network("rcost", "4", "10", none), 5, ""},
		{"from,to,FT_Minutes,TF_Minutes\na,b,1,5\n", none, 6, ""},
		{"from,to,forward,backward\na,b,1,5\n", none, 6, ""},
		{"from,to,km,time_ab,time_ba\na,b,9,1,5\n", withColumns("cost=time_ab"), 6, ""},
		{"InputID,TargetID,Distance\na,b,1\nb,a,5\n", none, 6, ""},
		{"from,to,length_ft\na,b,1\n", none, 2, ""},
		{ends, network("note", "", "", none), 2, "each row holds both ways"},
		{ends, network("note", "", "", directed), 21, "each row holds one way"},
		{ends, other, refused, "reverse_cost belongs to cost"},
		{ends, format.Options{Network: saved(t, uphill)}, refused, "2 of 3 rows.*--directed=false.*--directed"},
		{ends, format.Options{Network: saved(t, uphill+"c,b,2\n")}, 12, "one way"},
		{ends, format.Options{Network: saved(t, uphill), Directed: new(false)}, 6, "both ways"},
		{"from,to,km,oneway\na,b,1,no\nb,a,9,yes\n", none, refused, "costs 9 here, but 1 on line 2"},
		{"from,to,km,reverse_km\na,b,1,5\n", none, 6, ""},
		{"x1,y1,x2,y2\n0,0,0,1\n3,0,3,1\n", directed, 2 * math.Sqrt(10), ""},
		{"x1,y1,x2,y2,oneway\n0,0,0,1,-1\n", none, refused, "swap its ends"},
	})
}

func TestMatrices(t *testing.T) {
	const (
		rows = "a,0,1,7,4\nb,1,0,2,8\nc,7,2,0,3\nd,4,8,3,0\n"
		full = ",a,b,c,d\n" + rows
		bare = "0,1,7,4\n1,0,2,8\n7,2,0,3\n4,8,3,0\n"
		// Each pair stands once, above or below the diagonal.
		scattered = ",a,b,c,d\na,0,1,,4\nb,,0,2,\nc,7,,0,3\nd,,8,,0\n"
		upper     = "0,1,7,4\n0,0,2,8\n0,0,0,3\n0,0,0,0\n"
	)
	gaps := func(with string) string { return edit(full, ",1,", ","+with+",") }
	wantOutcomes(t, []outcome{
		{upper, none, 10, "matrix of 4 places; the upper triangle holds both ways"},
		{upper, format.Options{Directed: new(true), NoRoute: "none"}, 4, "one way"},
		{`{"matrix": [[0,1,7],[0,0,2],[0,0,0]]}`, none, 10, "upper triangle"},
		{`{"matrix": [[0,1,7],[null,0,2],[null,null,0]]}`, none, refused, "--directed"},
		{"0\n1,0\n7,2,0\n4,8,3,0\n", none, 10, "lower triangle"},
		{"4\n0\n1 0\n7 2 0\n4 8 3 0\n", none, 10, "lower triangle"},
		{"a\nb 1\nc 7 2\nd 4 8 3\n", none, 10, "lower triangle"},
		{"a,0\nb,1,0\nc,7,2,0\nd,4,8,3,0\n", none, 10, "lower triangle"},
		{",a,b,c,d\na\nb,1\nc,7,2\nd,4,8,3\n", none, 10, "lower triangle"},
		{",a,b,c,d\na,-,1,7,4\nb,,-,2,8\nc,,,-,3\nd,,,,-\n", none, 10, "upper triangle"},
		{",a,b,c,d\na,,1,7,4\nb,,,2,8\nc,,,,3\nd,,,,\n", none, 10, "upper triangle"},
		{"0 1 7 4\n  0 2 8\n    0 3\n      0\n", none, 10, "upper triangle"},
		{"1\n7,2\n4,8,3\n", none, refused, "matrix"},
		{",a,b,c\nb,1,,\nc,7,2,\nd,4,8,3\n", none, refused, "not those above"},
		{rows, none, 10, "4 places"},
		{edit(rows, ",", "\t", "a", "shop 1", "b", "shop 2", "c", "shop 3", "d", "shop 4"), none, 10, "4 places"},
		{" " + edit(bare, ",", "\t ", "\n", " \n \n"), none, 10, "4 places"},
		{"Distances\n" + rows, none, 10, "4 places"},
		{edit(rows, "a", "1", "b", "2", "c", "3", "d", "4"), none, 10, "4 places"},
		{",A1,B1,C1,D1\n" + rows, none, 10, "their names differ"},
		{",0,1,2,3\n" + edit(rows, "a", "1", "b", "2", "c", "3", "d", "4"), none, 10, "their names differ"},
		{"V1 V2 V3 V4\n" + edit(rows, ",", " ", "a", "1", "b", "2", "c", "3", "d", "4"), none, 10, "4 places"},
		{edit(full, "a", "x", "b", "y", "c", "lat", "d", "id"), none, 10, "matrix"},
		{"name" + edit(full, "a", "Q1", "b", "Q2", "c", "Q3", "d", "Q4"), none, 10, "matrix"},
		{"W,X,Y,Z\n" + bare, none, 10, "header names the places"},
		{",W,X,Y,Z\n" + rows, none, 10, "header names the places"},
		{"X,Y,Z\n0,1,7\n1,0,2\n7,2,0\n", none, refused, "name the rows.*--column x=x"},
		{edit(bare, "0", "", ",1,7", ",2,7"), none, 10, "4 places"},
		{"a,\"1 High St\",0\nb,x y,1,0\nc,Mill,7,2,0\nd,Dock,4,8,3,0\n", none, 10, "lower triangle"},
		{"a 0 1 7 4\nb 0 2 8\nc 0 3\nd 0\n", none, 10, "upper triangle"},
		{"id,x,y,z\na,0,0,0\nb,3,0,0\nc,3,4,0\n", none, 12, "points"},
		{",5,7\n5,,3\n7,3,\n", none, refused, "corner is unclear"},
		{"0,1,2,3,4\n" + edit(rows, "a,0,1", "1,0,5", "b,1", "2,5", "c", "3", "d", "4"), none, refused, "corner is unclear"},
		{"1,2\n3,4\n", none, refused, "diagonal has"},
		{"[[0, 2],\n[3, 4]]", none, refused, `"matrix".*"points"`},
		{full + "Total,12,11,12,15\n", none, 10, "row of totals"},
		{",a,b,c,Sum\na,0,1,7,8\nb,1,0,2,3\nc,7,2,0,9\n", none, 10, "column of totals"},
		{",a,b,c,合計\na,0,1,7,8\nb,1,0,2,3\nc,7,2,0,9\n合計,8,3,9,20\n", none, refused, "totals"},
		{"to,1,2,3,4\n" + edit(rows, "a", "1", "b", "2", "c", "3", "d", "4") + "9,12,11,12,15\n", none, refused, "diagonal"},
		{",a,b,c,Σ\na,0,1,7,8\nb,1,0,2,3\nc,7,2,0,9\nΣ,8,3,9,\n", none, refused, "totals"},
		{"0,99999,9999\n99999,0,4\n9999,5,0\n", none, noTour, "99999 means.* 9999 means"},
		{edit(full, "d", "Total"), none, 10, "4 places"},
		{gaps("NULL"), none, 21, "NULL means no route"},
		{gaps("#N/A"), none, 21, "no route"},
		{gaps("nan"), none, 21, "no route"},
		{gaps("2147483647"), none, 21, "2147483647 means no route"},
		{gaps("3.40282e+38"), none, 21, "no route"},
		{gaps("1.7976931348623157e308"), none, 21, "no route"},
		{gaps("-1"), none, refused, "--no-route=-1.*--no-route none"},
		{full + "\nDistances in km\n", none, 10, "4 places"},
		{",a,b,c,All\na,0,1,7,8\nb,1,0,2,3\nc,7,2,0,9\nAll,8,3,9,20\n", none, 10, "totals"},
		{",a,b,c,Max\na,0,1,7,7\nb,1,0,2,2\nc,7,2,0,7\nMax,7,2,7,7\n", none, refused, "totals or averages"},
		{",Total,a,b,c\nTotal,20,8,3,9\na,8,0,1,7\nb,3,1,0,2\nc,9,7,2,0\n", none, refused, "totals"},
		{scattered, none, refused, "--directed=false.*--directed"},
		{scattered, twoWay, 10, "each cost holds both ways"},
		{scattered, directed, 21, ""},
		{"from,to,km\na,b,1\nb,c,2\na,c,1e6\n", none, noTour, "1000000 means no route"},
		{gaps("-99"), none, refused, "--no-route=-99"},
		{"from,to,km\na,b,5\na,c,7\nb,c,2\nb,a,0\nc,a,0\nc,b,0\n", none, refused, "3 pairs .* cost 0.*--no-route none"},
		{"name,group,a,b,c\na,g,0,1,7\nb,g,1,0,2\nc,h,7,2,0\n", none, refused, "column of clusters.*--costs"},
		{"group,a,b,c\na,0,1,7\nb,1,0,2\nc,7,2,0\n", none, 10, ""},
		{gaps("-9999"), none, refused, "--no-route=-9999"},
		{gaps("-1"), format.Options{NoRoute: "-1"}, 21, "-1 means no route"},
		{gaps("-1"), format.Options{NoRoute: "none"}, 8, ""},
		{edit(gaps("-1"), ",0", ",-1"), none, 21, "-1 means no route"},
		{gaps("0"), none, refused, "--no-route=0"},
		{gaps("0"), format.Options{NoRoute: "0"}, 21, ""},
		{"0,0,5\n0,0,5\n5,5,0\n", none, 10, ""},
		{"from,to,km\na,b,-1\nb,c,2\na,c,3\n", none, refused, "--no-route=-1"},
		{"from,to,km\na,b,NA\nb,c,2\na,c,3\n", none, noTour, "NA means no route"},
		{"0,9999,9999\n9999,0,4\n9999,5,0\n", none, noTour, "9999 means no route"},
		{"0,9999,9999\n9999,0,4\n9999,5,0\n", format.Options{NoRoute: "none"}, 20002, ""},
		{"0,1e6,1e6\n1e6,0,4\n1e6,5,0\n", none, noTour, "1000000 means no route"},
		{"0,7312,7312\n7312,0,4\n7312,5,0\n", none, 14628, ""},
		{"0,999,999\n999,0,900\n999,950,0\n", none, 2898, ""},
	})
}

func TestNamesThatMayBeOne(t *testing.T) {
	const cased = "sku,x,y\nhome,0,0\nBolts,1,0\nbolts,5,0\n"
	const ordered = "id,x,y,after\nhome,0,0,\nPick,9,0,\nDrop,1,0,pick\n"
	loose, strict := format.Options{IgnoreCase: new(true)}, format.Options{IgnoreCase: new(false)}
	wantOutcomes(t, []outcome{
		{cased, none, refused, `"Bolts" looks like "bolts".*--ignore-case.*--ignore-case=false`},
		{cased, loose, 2, "are one cluster"},
		{cased, strict, 10, ""},
		{"set,x,y\n1,0,0\nNA,1,0\nNA,5,0\n", none, refused, `line 3: several rows have the cluster "NA"`},
		{"set,x,y\na,0,0\nNULL,1,0\nNULL,5,0\n", none, refused, "give each its own"},
		{"set,x,y\nEU,0,0\nNA,1,0\nNA,5,0\n", none, 2, ""},
		{"set,x,y\nM8,0,0\nM 8,1,1\n", none, refused, "--ignore-case"},
		{"from,to,km\na,b,1\nb,A,2\n", none, refused, "one place"},
		{"set,x,y\n1,0,0\n2.0,1,0\n2,5,0\n", none, 2, `"2.0" and "2" are one`},
		{"set;x;y\n1;0;0\n2;1;0\n2,0;5;0\n", none, 2, "are one"},
		{"set,x,y\n1,0,0\n1.1,1,0\n1.10,5,0\n", none, 10, "3 clusters"},
		{"id\n1.0\n2.0\n", format.Options{Costs: saved(t, "0,1,5\n2,0,5\n5,5,0\n")}, 3, ""},
		{ordered, none, refused, `if it is "Pick", add --ignore-case.*--column after=`},
		{ordered, loose, 18, ""},
		{"id,x,y,before\na,0,0,b\nb,1,0,a\n", none, refused, "circle"},
		{"id,x,y,after\na,0,0,NA\nb,1,0,\n", none, 2, ""},
		{"from,to,km,after\na,b,1,c\n", none, refused, `"after" states a constraint`},
		{"x,y,Due Date\n0,0,\n1,0,2027-01-05\n", none, refused, "line 3: .*not a number.*--column latest="},
		{"x,y,Due Date\n0,0,\n1,0,17\n", withColumns("latest="), 2, ""},
		{`[{"x": 0, "y": 0, "clusterId": 1}, {"x": 1, "y": 0, "clusterId": 2}, {"x": 5, "y": 0, "clusterId": 2}]`, none, 2, "2 clusters"},
		{"id,x,y,dependsOn\na,0,0,b\nb,1,0,a\n", none, refused, "circle"},
		{"sku,group,x,y\na,g,0,0\nb,g,1,1\n", none, refused, "--column cluster=group.*--column cluster=sku"},
		{"id,x,y\na,0,0\n# b,9,0\n#c\nd,1,0\n", none, 2, "left out"},
		{"id,x,y\na,0,0\n#b,9,0\nd,1,0\n", none, refused, `line 3: .*"#b".*commented out.*quotes`},
		{"id,x,y\na,0,0\n\"#b\",9,0\nd,1,0\n", none, 18, ""},
		{"id,x,y\n#1,0,0\n#2,9,0\n", none, 18, ""},
		{"id,x,y\na,0,0\n// b,9,0\n% c,9,0\nd,1,0\n", none, 2, "begin with // are left out"},
		{"from,to,km\na,b,1\n#a,c,2\n", none, refused, "commented out"},
		{"id\n1\n#2\n3\n", format.Options{Costs: saved(t, bareMatrix)}, refused, "commented out"},
		{"id,x,y\na,1,0\nb,2,0\nTotal,3,0\n", none, refused, `"Total".*sums`},
	})
}

func TestPoints(t *testing.T) {
	const (
		square = "0,0\n3,0\n3,4\n0,4\n"
		degree = 2 * 6371008.8 * math.Pi / 180
	)
	wantOutcomes(t, []outcome{
		{square, none, 14, "two columns are x and y"},
		{"4\n" + edit(square, ",", " "), none, 14, ""},
		{"# from a script\n" + edit(square, ",", "\t"), none, 14, ""},
		{"[[0, 0], [3, 0], [3, 4], [0, 4]]", none, 14, ""},
		{"0,1\n" + square, none, refused, "pandas"},
		{"east,north\n" + square, none, refused, "--column x="},
		{"east,north\n" + square, withColumns("x=1", "y=2"), 14, ""},
		{"a,2,3\nb,5,7\n", withColumns("id=1", "x=2", "y=3"), 10, ""},
		{"set,e,n\na,2,3\nb,5,7\nb,9,9\n", withColumns("x=2", "y=3"), 10, "2 clusters"},
		{"a b 5\nb c 1\nc a 1\n", withColumns("from=1", "to=2", "cost=3"), 7, ""},
		{"1,0,0\n2,3,0\n3,3,4\n4,0,4\n5,0,2\n", none, refused, "--column x="},
		{"lat,lon,z\n50,8,10\n50,8,70\n", none, 120, "with heights"},
		{"lat,lon,Altitude (ft)\n50,8,0\n50,8,100\n", none, 60.96, "with heights"},
		{"lat,lon,alt_m\n50,8,0\n50,8,100\n", withColumns("z="), 0, ""},
		{"lat,lon,elevation\n50,8,10\n50,8,70\n", none, refused, "--column z=elevation.*--column z="},
		{"lat,lon,alt\n50,8,10 m\n50,8,70 m\n", none, 120, "with heights"},
		{"lat,lon,altitude\n50,8,10\n50,8,\n50,8,70\n", none, refused, "line 3: only some rows have a height"},
		{"lat,lon,rel_alt\n50,8,10\n50,8,70\n", none, 120, "with heights"},
		{"lat,lon,Altitude AGL (m)\n50,8,10\n50,8,70\n", none, 120, "with heights"},
		{"lat,lon,height above ground\n50,8,10\n50,8,70\n", none, refused, "--column z="},
		{"x_coord,y_coord,z_coord\n0,0,0\n3,0,4\n", withColumns("x=x_coord", "y=y_coord"), 10, "is the height"},
		{"x,y,z_score,alt_id\n0,0,0,1\n3,0,4,9\n", none, 6, ""},
		{"x,y,alt\n0,0,a photo\n3,4,\n", none, 10, ""},
		{"x_m,y_m,z_cm\n0,0,0\n3,0,400\n", none, 10, ""},
		{"x,y\n0mm,0 mm\n3cm,40mm\n", none, 100, ""},
		{"x (m),y (m)\n0,0\n300 cm,4\n", none, 10, ""},
		{"x,y\n0mm,0\n3 deg,4\n", none, refused, `"3 deg"`},
		{"x,y\n0,0\n3O,4\n", none, refused, `"3O"`},
		{"lat,lon\n0°30'S,7.0 W\n0° 30' 0\" N,W 7\n", none, degree, ""},
		{"id,pos\na,(0; 0)\nb,(3; 4)\n", none, 10, "has x and y"},
		{"id,geom\na,POINT (0 0)\nb,POINT (3 4)\n", none, 10, ""},
		{"coord\n\"0,0\"\n\"3,4\"\n", none, 10, ""},
		{"id,p\na,0 0 0\nb,3 0 4\n", none, 10, ""},
		{`[{"at": [0, 0]}, {"at": [3, 4]}]`, none, 10, ""},
		{"id,\"Lat, Lon\"\na,\"0, 100\"\nb,\"1, 100\"\n", none, degree, "globe"},
		{"id,location\na,\"0.5, 8.5\"\nb,\"1.5, 8.5\"\n", none, refused, "--column xy=location.*--column latlon=location"},
		{"id,location\na,\"0.5, 8.5\"\nb,\"1.5, 8.5\"\n", withColumns("latlon=location"), degree, ""},
		{`[{"at": {"lat": 0, "lng": 8}}, {"at": {"lat": 1, "lng": 8}}]`, withColumns("lat=at.lat", "lon=at.lng"), degree, ""},
	})
}

func TestDecimalMarks(t *testing.T) {
	point, comma := format.Options{Decimal: "."}, format.Options{Decimal: ","}
	wantOutcomes(t, []outcome{
		{"x;y\n950;0\n1,200;0\n", none, refused, "--decimal ,.*--decimal ."},
		{"x;y\n950;0\n1,200;0\n", point, 500, ""},
		{"x;y\n950;0\n1,200;0\n", comma, 1897.6, ""},
		{"x;y\n950;0\n1.200;0\n", none, refused, "--decimal"},
		{"x;y\n950;0\n1.200;0\n", comma, 500, ""},
		{"x\ty\n950\t0\n1.200\t0\n", none, refused, "--decimal"},
		{"x,y\n950,0\n1.200,0\n", none, 1897.6, ""},
		{"x;y\n1,250;1000\n2,250;1000\n", none, 2, "comma marks decimals"},
		{"x;y\n7.5;0\n", comma, refused, `"7.5"`},
		{"lat;lon\n47,125;8\n47,125;8\n", none, 0, ""},
	})
}

func TestEncodings(t *testing.T) {
	const names = "set,x,y\nМосква,0,0\nКазань,3,4\n"
	cyrillic := must(charmap.Windows1251.NewEncoder().String(names))
	unmarked := must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(names))
	for encoding, text := range map[string]string{"windows-1251": cyrillic, "UTF-16LE": unmarked, "shift_jis": "\ufeff" + names} {
		if got := labels(must(readWith(text, format.Options{Encoding: encoding}))); got != " in Москва|Казань" {
			t.Errorf("%s: the labels are %q", encoding, got)
		}
	}
	wantOutcomes(t, []outcome{
		{cyrillic, none, refused, "line 2: .*--encoding"},
		{unmarked, none, refused, "--encoding utf-16le"},
		{"set,x,y\nM\xfcll,0,0\nM\xf6ll,3,4\n", format.Options{Encoding: "utf-8"}, refused, "--encoding"},
		{`{"labels": ["M` + "\xfc" + `ll"], "points": [[0, 0]]}`, none, refused, "--encoding"},
		{"Stra\xdfen\n# \xe9t\xe9\nx,y,n\xf6te\n0,0,\xe9\n3,4,\n", none, 10, ""},
		{names, format.Options{Encoding: "klingon"}, refused, "windows-1252"},
	})
}

func TestJSONOfOtherKinds(t *testing.T) {
	const degree = 2 * 6371008.8 * math.Pi / 180
	feature := func(kind, coordinates string) string {
		return fmt.Sprintf(`{"type": "Feature", "properties": null, "geometry": {"type": %q, "coordinates": %s}}`, kind, coordinates)
	}
	a, b, several := feature("Point", "[8, 0]"), feature("Point", "[8, 1]"), feature("MultiPoint", "[[8, 1], [8, 3]]")
	collection := func(members string, features ...string) string {
		return `{"features": [` + strings.Join(features, ",") + `], ` + members + `, "type": "FeatureCollection"}`
	}
	crs := func(name string) string {
		return collection(`"crs": {"type": "name", "properties": {"name": "`+name+`"}}`, a, b)
	}
	const cells = `{"sources_to_targets": [[{"distance": 0, "time": 0}, {"distance": 1.5, "time": 60}], [{"distance": 2, "time": 70}, {"distance": 0, "time": 0}]],
		"sources": [[{"lat": 50, "lon": 8}, {"lat": 51, "lon": 8}]], "targets": [[{"lat": 50, "lon": 8}, {"lat": 51, "lon": 8}]], "units": "kilometers"}`
	wantOutcomes(t, []outcome{
		{a, none, 0, "1 point"},
		{several, none, 2 * degree, "MultiPoint"},
		{`{"type": "Feature", "properties": {"note": "` + strings.Repeat("a", 1<<20) + `"}, "geometry": {"type": "MultiPoint", "coordinates": [` +
			strings.Repeat("[8, 0], ", 1000) + "[8, 1]]}}", none, refused, "unpacked size is over the limit"},
		{`{"type": "MultiPoint", "coordinates": [[8, 0, 5], [8, 0, 9]]}`, none, 8, "heights"},
		{`{"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [8, 0]}, {"type": "Point", "coordinates": [8, 1]}]}`, none, degree, ""},
		{a + "\n" + b + "\n", none, degree, ""},
		{"\x1e" + a + "\n\x1e" + b + "\n", none, degree, ""},
		{"[" + a + "," + edit(b, "[8, 1]", `["8", "1"]`) + "]", none, degree, ""},
		{collection(`"version": "2", "name": 7, "metric": true, "job": "x", "points": 2`, a, b), none, degree, ""},
		{collection(`"crs": null`, a, several), none, 3 * degree, ""},
		{collection(`"crs": null`, a, several), withColumns("cluster=feature"), degree, "2 clusters"},
		{collection(`"precedence": [[1, 2]]`, a, b), none, refused, "precedence"},
		{crs("urn:ogc:def:crs:OGC:1.3:CRS84"), none, degree, "degrees"},
		{crs("WGS84"), none, degree, "degrees"},
		{crs("EPSG:4258"), none, degree, "degrees"},
		{crs("urn:ogc:def:crs:EPSG:6.6:27700"), none, 2, "plane"},
		{crs("http://www.opengis.net/def/crs/EPSG/0/2056"), none, 2, "plane"},
		{edit(crs("EPSG:4326"), "[8, 0]", "[8000, 0]"), none, refused, "--column xy=geometry"},
		{crs("local"), none, refused, "--column lonlat=geometry.*--column xy=geometry"},
		{crs("local"), withColumns("xy=geometry"), 2, ""},
		{`{"x": 0, "y": 0, "type": "shop"}` + "\n" + `{"x": 3, "y": 4, "note": NaN}`, none, 10, ""},
		{`[{"id": "\\\"Infinity NaN", "x": 0, "y": 0}]`, none, 0, ""},
		{`{"matrix": [[0, Inf], [1, 0]]}`, none, refused, "Infinity"},
		{cells, none, refused, "--column cost=distances.*--column cost=durations"},
		{cells, withColumns("cost=time"), 130, ""},
		{edit(cells, `1.5, "time": 60`, `null, "time": null`), withColumns("cost=distance"), noTour, ""},
		{`{"sources_to_targets": {"durations": [[0, 5], [6, 0]]}}`, none, 11, "durations"},
		{`{"times": [[0, 5], [6, 0]], "distances": [[0, 1], [1, 0]]}`, none, refused, "--column cost=times"},
		{`{"distances": [[0, 5], [6, 0]], "groups": [[1, 2]]}`, none, refused, `"groups" may state a constraint`},
		{`{"durations": [[0, 5], [6, 0]], "num_vehicles": 2}`, none, refused, `"num_vehicles" may state`},
		{`{"message": "Too many table coordinates", "code": "TooBig"}`, none, refused, "error reply.*Too many table coordinates: TooBig"},
		{`{"error_code": 171, "error": "No suitable edges near location"}`, none, refused, "error reply.*No suitable edges"},
	})
}

func TestForeignFilesAreNamed(t *testing.T) {
	wantRefused(t, map[string]string{
		"an SVG":     "<?xml version=\"1.0\"?>\n<svg><path d=\"M 0,0 L 1,1\"/></svg>",
		"a DXF":      "  0\r\nSECTION\r\n  2\r\nHEADER\r\n",
		"DXF draw":   "999\ndxfrw\n0\nSECTION\n",
		"G-code":     "%\nG21\nG0 X0 Y0\nG1 X10.5 Y3 F300\n",
		"is G-code":  "; sliced\nN10 G90 G00 X1. Y2.\n",
		"a workbook": "PK\x03\x04\x14\x00",
	})
}

func TestAFewPairsOfManyPlacesAllocateNoMatrix(t *testing.T) {
	var ring strings.Builder
	ring.WriteString("from,to,cost\n")
	for i := range 30_000 {
		fmt.Fprintf(&ring, "%d,%d,1\n", i, (i+1)%30_000)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantRefused(t, map[string]string{`matrix of 3.6 GB.*--network`: ring.String()})
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 64<<20 {
		t.Errorf("allocated %d MiB", taken>>20)
	}
}
