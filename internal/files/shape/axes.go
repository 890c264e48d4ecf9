package shape

import (
	"errors"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// axes reads a row's coordinates in one unit. Those of a stroke are its first
// end's, and then its second's.
type axes struct {
	*layout
	columns []int
	factors []float64
	values  []float64
}

func newAxes(c *columns, l *layout) (*axes, error) {
	roles, err := axisRoles(c, l)
	if err != nil {
		return nil, err
	}
	a := &axes{layout: l, values: make([]float64, len(roles))}
	for _, role := range roles {
		a.columns = append(a.columns, c.use(role))
	}
	a.factors, err = factors(c.header, a.columns, l.spherical)
	return a, err
}

func axisRoles(c *columns, l *layout) ([]Role, error) {
	switch {
	case l == planePoints && c.has(Z):
		return l.roles(), nil
	case l == planeStrokes && c.has("z1", "z2"):
		return []Role{"x1", "y1", "z1", "x2", "y2", "z2"}, nil
	case l == planeStrokes && (c.has("z1") || c.has("z2")):
		return nil, errors.New("the header has only one of z1 and z2")
	case l == joints:
		return jointRoles(c)
	}
	return l.required, nil
}

func jointRoles(c *columns) (roles []Role, err error) {
	var lacking Role
	for number := range gtsp.MaxDimensions + 2 {
		role := joint(number)
		_, switchedOff := c.Columns[role]
		switch {
		case c.has(role) && lacking != "":
			return nil, fmt.Errorf("the header has %s but no %[2]s; if that is meant, add --column %[2]s=", role, lacking)
		case c.has(role):
			roles = append(roles, role)
		case number > 0 && !switchedOff && lacking == "":
			lacking = role
		}
	}
	if len(roles) > gtsp.MaxDimensions || slices.Contains(roles, joint(gtsp.MaxDimensions+1)) {
		return nil, fmt.Errorf("there are more coordinates than the limit of %d", gtsp.MaxDimensions)
	}
	return roles, nil
}

// read returns the current row's coordinates, which the next call overwrites.
func (a *axes) read(t *table.Reader) ([]float64, error) {
	for i, column := range a.columns {
		v, err := t.Number(column)
		if err != nil {
			return nil, err
		}
		a.values[i] = v * a.factors[i]
	}
	for i := 0; a.spherical && i < len(a.values); i += 2 {
		if err := draft.CheckOnGlobe(a.values[i], a.values[i+1]); err != nil {
			return nil, t.Errorf("%w", err)
		}
	}
	return a.values, nil
}

// ends splits a stroke's or a link's coordinates.
func ends(values []float64) (from, to gtsp.Point) {
	return draft.Point(values[:len(values)/2]), draft.Point(values[len(values)/2:])
}

// readOneWay reads the column oneway, if there is one.
func readOneWay(t *table.Reader, column int) (bool, error) {
	yes, ok := table.Flag(t.Field(column))
	if !ok {
		return false, t.Errorf("%.40q in column %s is neither yes, true or 1, nor no, false, 0 or empty", t.Field(column), t.Describe(column))
	}
	return yes, nil
}
