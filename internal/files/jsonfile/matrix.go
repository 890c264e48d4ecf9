package jsonfile

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// readMatrix learns the matrix's side from its first row. It also returns the
// first entry on the diagonal that is not zero.
func (j scanner) readMatrix() (b *draft.MatrixBuilder, diagonal text.Mention, err error) {
	var (
		row  []float64
		rows int
	)
	readCost := func() error {
		if len(row) == gtsp.MaxMatrixNodes {
			return j.Errorf(j.Line, "the matrix has more nodes than the limit of %d", gtsp.MaxMatrixNodes)
		}
		cost, err := j.cost()
		row = append(row, cost)
		return err
	}
	err = j.array(func() error {
		line := j.Line
		row = row[:0]
		if err := j.array(readCost); err != nil {
			return err
		}
		if rows++; b == nil {
			b = draft.NewMatrixBuilder(len(row), draft.FullMatrix)
		}
		if len(row) != b.Side || rows > b.Side {
			return j.Errorf(line, "the matrix is not square: row %d has %d costs, and row 1 has %d", rows, len(row), b.Side)
		}
		if own := row[rows-1]; own != 0 && text.Finite(own) {
			diagonal.Note(line, strconv.FormatFloat(own, 'g', -1, 64))
		}
		for _, cost := range row {
			b.Add(cost, line)
		}
		return nil
	})
	if err == nil && (rows == 0 || rows < len(row)) {
		err = j.Errorf(j.Line, "the matrix has %d rows for its %d columns", rows, len(row))
	}
	return b, diagonal, err
}

// chooseMatrix returns the key of the matrix that gives the costs.
func (r *reader) chooseMatrix() (string, error) {
	keys := slices.Sorted(maps.Keys(r.matrices))
	asked := strings.ToLower(r.options.Columns[shape.Cost])
	switch i := slices.IndexFunc(keys, func(key string) bool { return key == asked || key == asked+"s" }); {
	case i >= 0:
		return keys[i], nil
	case asked != "":
		return "", r.Errorf(r.lines[keys[0]], "--column cost: the file has no %s, only %s", text.Quote(asked), strings.Join(keys, " and "))
	case len(keys) > 1:
		return "", r.Errorf(r.lines[keys[1]], "the file has both %[1]s and %[2]s: choose with --column cost=%[1]s or --column cost=%[2]s", keys[0], keys[1])
	}
	return keys[0], nil
}

// routingTable holds the places of OSRM's table: those of its rows, and of its columns.
type routingTable struct{ sources, destinations []waypoint }

type waypoint struct {
	name   string
	at     gtsp.Point
	placed bool
}

func (r *reader) readWaypoint(list *[]waypoint) error {
	if len(*list) == gtsp.MaxMatrixNodes {
		return r.Errorf(r.Line, "there are more places than the limit of %d", gtsp.MaxMatrixNodes)
	}
	r.Values += table.ValuesPerRow
	var w waypoint
	err := r.object(func(key string) (err error) {
		switch key = strings.ToLower(key); {
		case key == "name":
			w.name, err = r.scalar()
		case key == "location" && r.at('['):
			var at []float64
			if at, err = r.coordinates(nil); len(at) >= 2 {
				w.at, w.placed = gtsp.Point{X: at[1], Y: at[0]}, draft.CheckOnGlobe(at[1], at[0]) == nil
			}
		default:
			err = r.skip(0)
		}
		return err
	})
	*list = append(*list, w)
	return err
}

// settleWaypoints takes the nodes' names and positions from a routing table's sources.
func (r *reader) settleWaypoints() error {
	sources, destinations := r.routing.sources, r.routing.destinations
	switch {
	case sources == nil:
		return nil
	case len(sources) != r.Nodes():
		return r.Errorf(r.lines["sources"], "there are %d sources for a matrix of %d nodes", len(sources), r.Nodes())
	case destinations != nil && !slices.EqualFunc(sources, destinations, func(a, b waypoint) bool { return a.at == b.at && (a.placed || a.name == b.name) }):
		return r.Errorf(r.lines["destinations"], "the destinations differ from the sources: ask for the table between all places, in one order")
	}
	if r.NodeLabels == nil && slices.ContainsFunc(sources, func(w waypoint) bool { return w.name != "" }) {
		for _, w := range sources {
			r.NodeLabels = append(r.NodeLabels, w.name)
		}
		r.NamesAreRemarks = true
	}
	if r.Positions == nil && !slices.ContainsFunc(sources, func(w waypoint) bool { return !w.placed }) {
		for _, w := range sources {
			r.Positions = append(r.Positions, w.at)
		}
		r.Metric = gtsp.GreatCircle
	}
	return nil
}
