package format_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const (
	stops = "id,sku\nB,glue\ndock,depot\nB,tape\n"
	links = "from,to,length,oneway\ndock,corner,1,\ncorner,B,2,YES\nB,dock,10,0\nfar,away,1,\n"
)

func saved(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "second")
	must(0, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestCostsAreJoinedByID(t *testing.T) {
	want := mustRead(t, tsplibMatrix("0 -4 0 9 0 9 0 -4 0"))
	numbered := edit(stops, "B", "3", "dock", "1")
	for name, c := range map[string][2]string{
		"a matrix":          {stops, edit(namedMatrix, "1.5,", "1.5,9")},
		"pairs":             {stops, edit(pairList, "dock,B,inf", "dock,B,9")},
		"a bare matrix":     {numbered, edit(bareMatrix, "1.5,", "1.5,9")},
		"TSPLIB":            {numbered, tsplibMatrix("0 1 9 2 0 3 -4 5 0")},
		"street names":      {numbered, `{"distances": [[0,1,9],[2,0,3],[-4,5,0]], "sources": [{"name": "High St"}, {"name": "High St"}, {"name": ""}]}`},
		"records":           {`[{"id": "B", "sku": 1}, {"id": "dock", "sku": 2}, {"id": "B", "sku": 3}]`, edit(pairList, "dock,B,inf", "dock,B,9")},
		"labels":            {`{"labels": ["B", "dock", "B"]}`, edit(pairList, "dock,B,inf", "dock,B,9")},
		"ids alone":         {"Picks of the day\nname\nB\ndock\nB\n", edit(pairList, "dock,B,inf", "dock,B,9")},
		"places x and y":    {edit(stops, "B", "x", "dock", "y"), ",x,y\nx,0,-4\ny,9,0\n"},
		"a gap in the plan": {"id,x,y\nB,1,1\ndock,,\nB,1,1\n", edit(pairList, "dock,B,inf", "dock,B,9")},
	} {
		if got, err := readWith(c[0], format.Options{Costs: saved(t, c[1])}); err != nil || !sameInstance(got, want) {
			t.Errorf("%s: the instance differs (%v)", name, err)
		}
	}
}

func TestBothFilesAsTheyAreSaved(t *testing.T) {
	stops, links := stops+"corner,no. 5\n", edit(links, ",1,", ",1.5,")
	want := must(readWith(stops, format.Options{Network: saved(t, links)}))
	wantCost(t, want, 10+1.5+2, 0, 2, 1, 3)
	savedLinks := asSaved(links)
	for name, text := range asSaved(stops) {
		if got, err := readWith(text, format.Options{Network: saved(t, savedLinks[name])}); err != nil || !sameInstance(got, want) {
			t.Errorf("%s: the instance differs (%v)", name, err)
		}
	}
}

func TestColumnsServeBothFiles(t *testing.T) {
	o := withColumns("id=bin", "from=u", "to=v", "cost=s")
	o.Network = saved(t, "u,v,m,s\na,b,1,2\n")
	wantCost(t, must(readWith("bin\na\nb\n", o)), 4, 0, 1)
}

func TestCoordinatesBesideCostsAreForDrawing(t *testing.T) {
	for name, f := range map[string]*format.File{
		"stops": must(readWith("id,x,y\nB,7,8\ndock,0,0\n", format.Options{Network: saved(t, links)})),
		"links": must(readWith("id\nB\ndock\n", format.Options{Network: saved(t, "from,to,km,x1,y1,x2,y2\ndock,B,6.5,0,0,7,8\n")})),
		"JSON":  mustRead(t, `{"matrix": [[0, 3], [10, 0]], "points": [[7, 8], [0, 0]]}`),
	} {
		wantCost(t, f, 13, 0, 1)
		if positions := f.Instance.Layout().Positions; !slices.Equal(positions, []gtsp.Point{{X: 7, Y: 8}, {}}) {
			t.Errorf("%s: the positions are %v", name, positions)
		}
	}
}

func TestJoinRefusals(t *testing.T) {
	costs := func(text string) format.Options { return format.Options{Costs: saved(t, text)} }
	network := func(text string) format.Options { return format.Options{Network: saved(t, text)} }
	for _, c := range []struct {
		stops string
		o     format.Options
		want  string
	}{
		{stops + "Z9,glue\n", costs(namedMatrix), `^f: line 5: .*second has no place with the id "Z9"`},
		{edit(stops, "dock", "Dock"), network(links), `line 3: .*"Dock"; .*"dock", add --ignore-case`},
		{stops, costs(bareMatrix), `the names are 1 to 3`},
		{"sku\na\nb\n", costs(bareMatrix), `2 nodes have no ids.*3 places`},
		{"sku\na\nb\nc\n", costs(namedMatrix), `no ids.*--column id=`},
		{"bin,product\na,b\n", costs(namedMatrix), `needs a column id`},
		{stops, costs(triangle), `second: --costs needs a matrix`},
		{stops, costs(edit(namedMatrix, "-4", "1e30")), `second: line 4: .*overflow`},
		{stops, network(namedMatrix), `second: .*give a matrix as --costs`},
		{stops, network(edit(links, ",10", ",-10")), `second: line 4: .*0 or more`},
		{stops, network(edit(links, ",10", ",")), `second: line 4: .*no value in column "length"`},
		{stops, network(edit(links, "from", "start")), `second: line 1: .*--column from=`},
		{strokeList, costs(namedMatrix), `strokes cannot`},
		{stops, format.Options{Costs: "testdata/none"}, `^testdata/none: `},
		{stops, format.Options{Costs: "a", Network: "b"}, `not both`},
	} {
		_, err := readWith(c.stops, c.o)
		wantError(t, err, c.want)
	}
}

// TestPairsAgreeWithAMap checks the rule for directions on random lists.
func TestPairsAgreeWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const places = 4
		place := rapid.IntRange(0, places-1)
		text, listed := "from,to,cost\n", map[[2]int]int64{}
		for p := range places {
			text += fmt.Sprintf("%d,%d,0\n", p, p)
		}
		for range rapid.IntRange(0, 30).Draw(t, "rows") {
			if from, to := place.Draw(t, "from"), place.Draw(t, "to"); from != to && listed[[2]int{from, to}] == 0 {
				listed[[2]int{from, to}] = int64(1 + places*from + to)
				text += fmt.Sprintf("%d,%d,%d\n", from, to, 1+places*from+to)
			}
		}
		twice := 0
		for pair := range listed {
			twice += int(min(1, listed[[2]int{pair[1], pair[0]}]))
		}
		flag := rapid.Ptr(rapid.Bool(), true).Draw(t, "directed")
		f, err := readWith(text, format.Options{Directed: flag})
		if unclear := flag == nil && twice > 0 && 10*twice < 9*len(listed); unclear != (err != nil) {
			t.Fatalf("%d of %d rows are listed twice, and the error is %v", twice, len(listed), err)
		}
		for i := 0; err == nil && i < places*places; i++ {
			from, to := i/places, i%places
			want := listed[[2]int{from, to}]
			if !*cmp.Or(flag, new(twice > 0)) {
				want = cmp.Or(want, listed[[2]int{to, from}])
			}
			if got := f.Instance.Weight(from, to); from != to && got != cmp.Or(want, gtsp.Forbidden) {
				t.Fatalf("the weight from %d to %d is %d, want %d", from, to, got, want)
			}
		}
	})
}
