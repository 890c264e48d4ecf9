package report

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// runs returns a finished run of one second for each cost.
func runs(instance, flags string, known *float64, costs ...float64) (rows []campaign.Row) {
	for i, cost := range costs {
		rows = append(rows, campaign.Row{
			Instance: instance, Settings: flags, Seed: uint64(i + 1), Cost: &cost, BestKnown: known, Seconds: 1,
			Job: fmt.Sprint(instance, flags, i, cost),
		})
	}
	return rows
}

func near(got *float64, want float64) bool { return got != nil && math.Abs(*got-want) < 1e-9 }

func TestFiguresWorkedOutOnPaper(t *testing.T) {
	const plain, hacs = "--start 'a --b'", "--algorithm hacs --start 'a --b'"
	r := New(Table{Rows: slices.Concat(
		runs("a", plain, new(100.0), 100, 100, 103), runs("a", hacs, new(100.0), 104, 106, 108),
		runs("b", plain, nil, 220, 220), runs("b", hacs, nil, 200, 200),
		runs("c", plain, new(0.0), 0, 0), runs("c", hacs, new(0.0), 0, 1),
		runs("d", plain, nil, 7), []campaign.Row{{Instance: "d", Settings: hacs, Error: "broken"}},
	)})
	if r.Common != plain || r.Compared != 3 || r.LeftOut != 1 || r.Unknown != 2 || len(r.Lines) != 8 {
		t.Fatalf("got %+v", r)
	}
	first, other := r.Settings[0], r.Settings[1]
	if first.Name != "default" || first.Hits != 4 || first.Runs != 7 || first.P != nil || !near(first.BestGapPct, 5) || !near(first.GapPct, 5.5) {
		t.Errorf("the first setting is %+v", first)
	}
	if other.Name != "--algorithm hacs" || other.Record != (Record{Wins: 1, Losses: 2}) || !near(other.P, 1) || !near(other.GapPct, 3) || !near(other.DeviationPct, 1) {
		t.Errorf("the other is %+v", other)
	}
	if l := r.Lines[1]; !near(l.Best, 104) || !near(l.Mean, 106) || !near(l.Deviation, 2) || !near(l.P, 0.1) {
		t.Errorf("its first line is %+v", l)
	}
}

func TestTablesAreJoinedUnlessTheyRepeatARun(t *testing.T) {
	early := runs("a", "", nil, 5, 6)
	for want, later := range map[string][]campaign.Row{
		"[default:3]":           runs("a", "", nil, 5, 6, 7),
		"[default:2 --open:1]":  runs("a", "--open", nil, 4),
		"[old.csv:2 new.csv:2]": runs("a", "", nil, 4, 4),
	} {
		var got []string
		for _, s := range New(Table{"old.csv", early}, Table{"new.csv", later}).Settings {
			got = append(got, fmt.Sprint(s.Name, ":", s.Runs))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestTheCurveFallsFromTheFirstToursToTheMeanGap(t *testing.T) {
	rows := runs("a", "", new(100.0), 100, 102)
	rows[0].Curve = []transport.Step{{Seconds: 0.01, Cost: 120}, {Seconds: 0.5, Cost: 100}}
	rows[1].Curve, rows[1].Seconds = []transport.Step{{Seconds: 0.02, Cost: 110}, {Seconds: 3, Cost: 102}}, 4
	curve := New(Table{Rows: rows}).Settings[0].Curve
	if curve[0] != (Point{0.02, 15}) || curve[len(curve)-1] != (Point{4, 1}) {
		t.Errorf("it runs from %v to %v", curve[0], curve[len(curve)-1])
	}
	for _, p := range curve {
		if p.Seconds > 0.5 && p.Seconds < 3 && p.GapPct != 5 {
			t.Errorf("it passes %v", p)
		}
	}
}

// shareAtMost deals the costs out in every way, and counts those in which a has as few wins over b.
func shareAtMost(a, b []float64) float64 {
	all := slices.Concat(a, b)
	doubledU := func(inA uint) (u int) {
		for i, x := range all {
			for j, y := range all {
				if inA>>i&1 == 1 && inA>>j&1 == 0 && x >= y {
					u += 1 + int(min(x-y, 1))
				}
			}
		}
		return u
	}
	seen, atMost, ways := doubledU(1<<len(a)-1), 0.0, 0.0
	for inA := range uint(1) << len(all) {
		if bits.OnesCount(inA) == len(a) {
			ways++
			if doubledU(inA) <= seen {
				atMost++
			}
		}
	}
	return atMost / ways
}

func TestTheRankTestAgreesWithAllPermutations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		values := 1 + random.IntN(6)
		sample := func() []float64 {
			costs := make([]float64, 1+random.IntN(5))
			for i := range costs {
				costs[i] = float64(random.IntN(values))
			}
			return costs
		}
		a, b := sample(), sample()
		if got, want := rankTest(a, b), min(1, 2*shareAtMost(a, b), 2*shareAtMost(b, a)); !near(&got, want) {
			t.Errorf("%v and %v: got %v, want %v", a, b, got, want)
		}
	}
}

func TestTheSignTest(t *testing.T) {
	for counts, want := range map[[2]int]float64{{0, 0}: 1, {0, 6}: 2.0 / 64, {9, 1}: 22.0 / 1024, {3, 3}: 1} {
		if got := signTest(counts[0], counts[1]); !near(&got, want) {
			t.Errorf("%v: got %v, want %v", counts, got, want)
		}
	}
}

func BenchmarkNew(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	var rows []campaign.Row
	for i := range 26 * 3 {
		costs := make([]float64, 20)
		for seed := range costs {
			costs[seed] = float64(1000 + max(0, random.IntN(60)-10))
		}
		rows = append(rows, runs(fmt.Sprint(i/3), fmt.Sprint("--ants ", i%3), nil, costs...)...)
	}
	for b.Loop() {
		New(Table{Rows: rows})
	}
}

func TestUsersTextStaysText(t *testing.T) {
	r := New(Table{Rows: runs("=a|<b>_&\x1b", "", nil, 1)})
	for format, want := range map[Format]string{
		Text: `=a|<b>_&\x1b `, Markdown: `| =a\|&lt;b>\_&amp;\\x1b |`, LaTeX: `=a$|$$<$b$>$\_\&\textbackslash{}x1b &`, CSV: "\n'=a|",
	} {
		var text strings.Builder
		if err := r.Write(&text, format, true); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("%s lacks %s: %v\n%s", format, want, err, &text)
		}
	}
}
