package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// problem is a plain TSP. Its costs are those between its points, if it has any.
type problem struct {
	names  []string
	points [][2]float64
	costs  [][]float64 // +Inf for no route
	// symmetric and complete say which shapes can hold it.
	symmetric, complete bool
}

func randomProblem(random *rand.Rand) problem {
	n := 4 + random.IntN(3)
	p := problem{symmetric: random.IntN(3) > 0, complete: true}
	p.names = [][]string{
		{"dock", "café", "Mill Lane", "B-7", "Ünter", "end"}, {"U", "V", "W", "X", "Y", "Z"}, {"0", "1", "2", "3", "4", "5"},
		{"3", "1", "4", "2", "6", "5"}, {"x", "y", "id", "to", "from", "lat"}, {"8010", "1010", "4020", "5020", "6020", "9020"},
	}[random.IntN(6)][:n]
	unit := []float64{1, 0.25, 0.125, 40}[random.IntN(4)]
	number := func() float64 { return float64(2+random.IntN(90)) * unit }
	planar, gaps := p.symmetric && random.IntN(2) == 0, random.IntN(3) == 0
	for i := range n {
		p.costs = append(p.costs, make([]float64, n))
		if planar {
			p.points = append(p.points, [2]float64{number(), number() + 100*float64(i)})
		}
		for j := range i {
			there, back := number(), number()
			if planar {
				there = math.Hypot(p.points[i][0]-p.points[j][0], p.points[i][1]-p.points[j][1])
			} else if gaps && i > j+1 && i < n-1 { // the ring stays open
				there, p.complete = math.Inf(1), false
			}
			if p.symmetric {
				back = there
			}
			p.costs[i][j], p.costs[j][i] = there, back
		}
	}
	return p
}

func (p problem) optimum(path ...int) float64 {
	last := path[len(path)-1]
	if len(path) == len(p.costs) {
		return p.costs[last][0]
	}
	best := math.Inf(1)
	for next := range p.costs {
		if !slices.Contains(path, next) {
			best = min(best, p.costs[last][next]+p.optimum(append(path, next)...))
		}
	}
	return best
}

// A cell is a string, or a number that a habit spells.
type sheet [][]any

// matrix writes each cell that keep allows, and void in the others.
func (p problem) matrix(above, left []string, noRoute, diagonal, void any, keep func(i, j int) bool) (s sheet) {
	if above != nil {
		s = sheet{nil}
		for _, name := range slices.Concat(make([]string, min(1, len(left))), above) {
			s[0] = append(s[0], name)
		}
	}
	for i, costs := range p.costs {
		var row []any
		if left != nil {
			row = append(row, left[i])
		}
		for j, cost := range costs {
			switch {
			case i == j:
				row = append(row, diagonal)
			case !keep(i, j):
				row = append(row, void)
			case math.IsInf(cost, 1):
				row = append(row, noRoute)
			default:
				row = append(row, cost)
			}
		}
		s = append(s, slices.DeleteFunc(row, func(cell any) bool { return cell == nil }))
	}
	return s
}

func (p problem) matrices(random *rand.Rand) (all []sheet) {
	numbered := []string{"V1", "V2", "V3", "V4", "V5", "V6"}[:len(p.names)]
	for _, frame := range [][2][]string{{nil, nil}, {p.names, nil}, {nil, p.names}, {p.names, p.names}, {numbered, p.names}} {
		noRoute := []any{"", "inf", "NA", "NULL", -1.0, 0.0, 999999.0, "2147483647"}[random.IntN(8)]
		diagonal := []any{0.0, 0.0, "", "-", noRoute}[random.IntN(5)]
		all = append(all, p.matrix(frame[0], frame[1], noRoute, diagonal, nil, func(int, int) bool { return true }))
		for _, void := range []any{0.0, "", nil} {
			if p.symmetric && p.complete {
				all = append(all,
					p.matrix(frame[0], frame[1], nil, 0.0, void, func(i, j int) bool { return i > j }),
					p.matrix(frame[0], frame[1], nil, 0.0, void, func(i, j int) bool { return i < j }))
			}
		}
	}
	return all
}

func (p problem) pairs() []sheet {
	every, once, repeated := sheet{{"from", "to", "km"}}, sheet{{"Origin", "Destination", "cost"}}, sheet{{"from", "to", "km"}}
	marked, reverse := sheet{{"from", "to", "km", "oneway"}}, sheet{{"source", "target", "cost", "reverse_cost"}}
	for i, costs := range p.costs {
		for j, cost := range costs {
			a, b := p.names[i], p.names[j]
			if i == j || math.IsInf(cost, 1) {
				continue
			}
			every, marked = append(every, []any{a, b, cost}), append(marked, [][]any{{a, b, cost, "yes"}, {b, a, cost, "-1"}}[(i+j)%2])
			if i < j {
				once, reverse = append(once, []any{a, b, cost}), append(reverse, []any{a, b, cost, p.costs[j][i]})
			}
			if i < j || i == 1 {
				repeated = append(repeated, []any{a, b, cost})
			}
		}
	}
	for _, row := range reverse {
		if row[3] == math.Inf(1) {
			row[3] = -1.0
		}
	}
	if p.symmetric {
		return []sheet{every, marked, reverse, once, repeated}
	}
	if p.complete {
		return []sheet{every, marked, reverse}
	}
	return []sheet{marked, reverse}
}

func (p problem) pointTables() []sheet {
	if p.points == nil {
		return nil
	}
	all := []sheet{{{"id", "x", "y"}}, nil, {{"Y (m)", "X (mm)"}}, {{"name", "x", "y"}}, {{"id", "at"}}, {{"set", "x", "y"}}}
	for i, at := range p.points {
		name, x, y := p.names[i], at[0], at[1]
		for k, row := range [][]any{
			{name, x, y}, {x, y}, {y / 1000, x}, {name, fmt.Sprint(x, "mm"), fmt.Sprint(y/1000, " m")}, {name, fmt.Sprintf("(%v, %v)", x, y)}, {strconv.Itoa(i), x, y},
		} {
			all[k] = append(all[k], row)
		}
	}
	all[5] = append(all[5], []any{"1.0", 1e5, 1e5}, []any{"# old", 0.0, 0.0})
	return all
}

// spell saves a sheet by one of the habits of programs and countries.
func (s sheet) spell(random *rand.Rand) string {
	delimiter := []string{",", ";", "\t", "|", ", "}[random.IntN(5)]
	comma, thousands, quoted := random.IntN(3) == 0, random.IntN(3) == 0, random.IntN(4) == 0
	thousands = thousands && (!comma || delimiter == ";") // elsewhere, 1.234 is taken for a decimal
	text := []string{"", "Distances, by road\n", "Week twelve\n\n", "# by a script\n", "\ufeff"}[random.IntN(5)]
	end := []string{"\n", "\r\n", "\n\n"}[random.IntN(3)]
	for _, row := range s {
		var cells []string
		for _, cell := range row {
			spelled := fmt.Sprint(cell)
			if v, isNumber := cell.(float64); isNumber {
				spelled = strconv.FormatFloat(v, 'f', -1, 64)
				if whole := len(strconv.Itoa(int(v))); thousands && v >= 1000 {
					spelled = spelled[:whole-3] + "," + spelled[whole-3:]
				}
				if comma {
					spelled = strings.NewReplacer(".", ",", ",", ".").Replace(spelled)
				}
			}
			if quoted && !strings.HasPrefix(spelled, "#") || strings.Contains(spelled, delimiter[:1]) {
				spelled = `"` + spelled + `"`
			}
			cells = append(cells, spelled)
		}
		text += strings.Join(cells, delimiter) + end
	}
	return text
}

func (p problem) otherFormats() []string {
	rows := func(inf string) string {
		return strings.NewReplacer(" ", ",", "+Inf", inf).Replace(fmt.Sprint(p.costs))
	}
	all := []string{
		rows("null"), `{"matrix": ` + rows("Infinity") + "}", `{"code": "Ok", "durations": ` + rows("null") + "}",
		`{"sources_to_targets": {"distances": ` + rows("null") + "}}",
		fmt.Sprintf("DIMENSION: %d\nEDGE_WEIGHT_SECTION\n%s", len(p.costs), strings.NewReplacer("[", " ", "]", "\n", ",", " ").Replace(rows("9999999"))),
	}
	if p.points == nil {
		return all
	}
	var records, features []string
	for i, at := range p.points {
		records = append(records, fmt.Sprintf(`{"id": %q, "x": %v, "y": %v}`, p.names[i], at[0], at[1]))
		features = append(features, fmt.Sprintf(`{"type": "Feature", "geometry": {"type": "Point", "coordinates": [%v, %v]}}`, at[0], at[1]))
	}
	return append(all, strings.ReplaceAll(fmt.Sprint(p.points), " ", ","), "["+strings.Join(records, ",")+"]", strings.Join(records, "\n"),
		`{"crs": "EPSG:3857", "features": [`+strings.Join(features, ",")+"]}")
}

func TestEveryShapeGivesOneCostOrIsRefused(t *testing.T) {
	var files, refusals int
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := randomProblem(random)
		texts, want := p.otherFormats(), p.optimum(0)
		for _, s := range slices.Concat(p.matrices(random), p.pairs(), p.pointTables()) {
			texts = append(texts, s.spell(random))
		}
		for _, text := range texts {
			files++
			f, err := format.Read(strings.NewReader(text), "f", format.Options{})
			if err != nil {
				refusals++
			} else if got := cheapest(f.Instance, []int{0}); math.Abs(got-want) > 1e-4 {
				t.Errorf("seed %d: the cost is %v, want %v; read as %s:\n%s", seed, got, want, f.Reading, text)
			}
		}
	}
	if 4*refusals > files {
		t.Errorf("%d of %d files were refused", refusals, files)
	}
}
