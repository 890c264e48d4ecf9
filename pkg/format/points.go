package format

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// role is what a CSV column, or a key of a JSON point, holds.
type role int

const (
	roleX role = iota
	roleY
	roleZ
	roleLatitude
	roleLongitude
	roleCluster
	roleID
	roles
)

// roleNames lists each role's names, the one that wins over the others first.
var roleNames = [roles][]string{
	roleX:         {"x"},
	roleY:         {"y"},
	roleZ:         {"z"},
	roleLatitude:  {"lat", "latitude"},
	roleLongitude: {"lon", "longitude", "lng", "long"},
	roleCluster:   {"cluster", "set", "group", "item", "sku", "cluster_id", "set_id", "group_id", "item_id"},
	roleID:        {"id", "name", "label"},
}

func roleOf(name string) (role, bool) {
	r := slices.IndexFunc(roleNames[:], func(names []string) bool { return slices.Contains(names, name) })
	return role(r), r >= 0
}

// addPoint adds a node, under the metric that d has by now.
func (d *draft) addPoint(src *source, line int, at [3]float64) error {
	switch {
	case len(d.Points) == gtsp.MaxNodes:
		return tooManyNodes(src, line)
	case d.Metric == gtsp.GreatCircle && (math.Abs(at[0]) > 90 || math.Abs(at[1]) > 360):
		return src.errorf(line, "latitude %g and longitude %g are not on the globe", at[0], at[1])
	}
	d.Points = push(d.Points, gtsp.Point{X: at[0], Y: at[1], Z: at[2]}, 0)
	return nil
}
