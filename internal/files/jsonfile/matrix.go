package jsonfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func (r *reader) readMatrix(key string) {
	var row []float64
	for range r.elements() {
		row = r.numbers(row[:0], gtsp.MaxMatrixNodes)
		r.addRow(key, row)
	}
}

// addRow learns a matrix's side from its first row.
func (r *reader) addRow(key string, row []float64) {
	b, line := r.matrices[key], r.line()
	if b == nil {
		b = draft.NewMatrixBuilder(r.Source, len(row), draft.FullMatrix)
		r.matrices[key] = b
	}
	if len(row) == 0 || len(row) != b.Side || b.Seen == b.Due {
		r.fail(`the matrix is not square: row %d has %d costs, and row 1 has %d; points belong under "points"`, b.Seen/max(1, b.Side)+1, len(row), b.Side)
		return
	}
	if b.Seen == 0 {
		r.Diagonal = row[0]
	}
	r.unevenDiagonal = r.unevenDiagonal || row[b.Seen/b.Side] != r.Diagonal
	for _, cost := range row {
		b.Add(cost, line)
	}
}

// settleMatrix takes the costs from the matrix, if there is one, or from the chosen one of several.
func (r *reader) settleMatrix() {
	keys := slices.Sorted(maps.Keys(r.matrices))
	if keys == nil {
		return
	}
	asked := strings.TrimSuffix(strings.ToLower(r.options.Columns[shape.Cost]), "s")
	var readings []text.Reading
	for _, key := range keys {
		name := strings.TrimSuffix(key, "s")
		readings = append(readings, text.Reading{
			Means: "the costs are its " + key, Settle: "--column cost=" + key, Unlikely: asked != "",
			Asked: name == asked || name+asked == "durationtime" || name+asked == "timeduration",
		})
	}
	b := r.matrices[keys[0]]
	if r.Measured {
		b = r.matrices[keys[r.Decide(r.CostsLine, "choose what the routing table gives", readings...)]]
	}
	if b.Seen < b.Due {
		r.fail("the matrix has %d rows for its %d columns", b.Seen/b.Side, b.Side)
	} else if points := r.keyLines["points"]; points > 0 && r.Nodes() != b.Side {
		r.Fail(points, "there are %d points for a matrix of %d nodes", r.Nodes(), b.Side)
	}
	r.DrawOnly()
	r.AdoptMatrix(b)
	r.settleWaypoints(b.Side)
}

// routingTable holds what a routing service says beside its matrices.
type routingTable struct {
	sources, destinations []waypoint // the places of the rows, and of the columns
	complaint             string
}

// waypoint is OSRM's or Valhalla's.
type waypoint struct {
	Name     string
	Location [2]json.Number
	Lat, Lon json.Number
}

func (w waypoint) at() gtsp.Point {
	lat, _ := cmp.Or(w.Lat, w.Location[1]).Float64() // 0 if there is none
	lon, _ := cmp.Or(w.Lon, w.Location[0]).Float64()
	return gtsp.Point{X: lat, Y: lon}
}

// readRouting reads a member of the reply of OSRM, GraphHopper, openrouteservice or Valhalla.
func (r *reader) readRouting(key string) {
	switch {
	case (key == "durations" || key == "distances" || key == "times") && r.at('['):
		r.Measured = true
		r.readMatrix(key)
	case key == "sources_to_targets" && r.at('{'):
		for key := range r.members() {
			r.readRouting(key)
		}
	case key == "sources_to_targets":
		r.Measured = true
		for range r.elements() {
			r.readCells()
		}
	case key == "sources":
		r.routing.sources = r.readWaypoints()
	case key == "destinations" || key == "targets":
		r.routing.destinations = r.readWaypoints()
	case key == "code" || key == "message" || key == "error" || key == "error_message":
		r.routing.complaint = strings.TrimPrefix(r.routing.complaint+": "+r.scalar(), ": ")
	default:
		r.skip()
	}
}

// row returns an array that has an object for each place, unless it is far too long for that.
func (r *reader) row() []byte {
	raw := r.value()
	if bytes.Count(raw, []byte(",")) > 20*gtsp.MaxMatrixNodes {
		r.fail("there are more places than the limit of %d", gtsp.MaxMatrixNodes)
		return nil
	}
	return raw
}

// readCells reads a row of Valhalla's verbose matrix.
func (r *reader) readCells() {
	var cells []struct{ Distance, Time *float64 }
	r.check(json.Unmarshal(r.row(), &cells))
	var distances, durations []float64
	none := new(math.Inf(1))
	for _, cell := range cells[:min(len(cells), gtsp.MaxMatrixNodes)] {
		distances, durations = append(distances, *cmp.Or(cell.Distance, none)), append(durations, *cmp.Or(cell.Time, none))
	}
	r.Values += int64(len(cells))
	for key, row := range map[string][]float64{"distances": distances, "durations": durations} {
		if r.matrices[key] != nil || slices.ContainsFunc(row, text.Finite) {
			r.addRow(key, row)
		}
	}
}

func (r *reader) readWaypoints() (list []waypoint) {
	raw := r.row()
	if nested := []json.RawMessage{}; json.Unmarshal(raw, &nested) == nil && len(nested) == 1 && nested[0][0] == '[' {
		raw = nested[0] // as Valhalla had them
	}
	if json.Unmarshal(raw, &list) != nil || len(list) > gtsp.MaxMatrixNodes {
		r.fail("expected up to %d places, each with a location or with lat and lon", gtsp.MaxMatrixNodes)
	}
	return list
}

// settleWaypoints takes the nodes' names and positions from a routing table's sources.
func (r *reader) settleWaypoints(nodes int) {
	sources, destinations := r.routing.sources, r.routing.destinations
	placed := !slices.ContainsFunc(sources, func(w waypoint) bool { return w.at() == gtsp.Point{} || !draft.OnGlobe(w.at().X, w.at().Y) })
	switch {
	case sources == nil:
	case len(sources) != nodes:
		r.Fail(r.keyLines["sources"], "there are %d sources for a matrix of %d nodes", len(sources), nodes)
	case destinations != nil && !slices.EqualFunc(sources, destinations, func(a, b waypoint) bool { return a.at() == b.at() && (placed || a.Name == b.Name) }):
		r.Fail(r.keyLines["destinations"], "the destinations differ from the sources: ask for the table between all places, in one order")
	}
	named := r.NodeLabels == nil && slices.ContainsFunc(sources, func(w waypoint) bool { return w.Name != "" })
	placed = placed && r.Positions == nil
	for _, w := range sources {
		if named {
			r.NodeLabels, r.NamesAreRemarks = append(r.NodeLabels, w.Name), true
		}
		if placed {
			r.Positions, r.Metric = append(r.Positions, w.at()), gtsp.GreatCircle
		}
	}
}
