package shape

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Role is what a column holds, by its name for --column.
type Role string

// The roles that are not one of a set of coordinates.
const (
	ID      Role = "id"
	Cluster Role = "cluster"
	After   Role = "after"
	From    Role = "from"
	To      Role = "to"
	Cost    Role = "cost"
	OneWay  Role = "oneway"
)

// The coordinates of a point.
const (
	X         Role = "x"
	Y         Role = "y"
	Z         Role = "z"
	Latitude  Role = "lat"
	Longitude Role = "lon"
)

// headers lists the names under which a column has a role. Of several in one
// table, the first wins. Every other role has only its own name.
var headers = map[Role][]string{
	ID:        {"id", "name", "label"},
	Cluster:   {"cluster", "set", "group", "item", "sku", "cluster_id", "set_id", "group_id", "item_id"},
	Latitude:  {"lat", "latitude"},
	Longitude: {"lon", "longitude", "lng", "long"},
	From:      {"from", "origin", "source", "from_id", "origin_id", "source_id"},
	To:        {"to", "destination", "target", "to_id", "destination_id", "target_id"},
	OneWay:    {"oneway", "one_way", "one-way", "one way"},
}

func (r Role) headers() []string {
	if names := headers[r]; names != nil {
		return names
	}
	return []string{string(r)}
}

// layout is one set of columns that places a row, or joins two places.
type layout struct {
	required, optional []Role
	spherical          bool
}

var (
	planePoints  = &layout{required: []Role{X, Y}, optional: []Role{Z}}
	globePoints  = &layout{required: []Role{Latitude, Longitude}, spherical: true}
	planeStrokes = &layout{required: []Role{"x1", "y1", "x2", "y2"}, optional: []Role{"z1", "z2"}}
	globeStrokes = &layout{required: []Role{"lat1", "lon1", "lat2", "lon2"}, spherical: true}
	// joints has one role more than is allowed, so that a table with too many is refused.
	joints = &layout{required: []Role{joint(1)}, optional: otherJoints()}
	pairs  = &layout{required: []Role{From, To}, optional: []Role{Cost}}

	// layouts is in the order in which they win over each other.
	layouts = []*layout{planePoints, globePoints, planeStrokes, globeStrokes, joints, pairs}
)

func joint(number int) Role { return Role("q" + strconv.Itoa(number)) }

func otherJoints() []Role {
	roles := []Role{joint(0)}
	for number := 2; number <= gtsp.MaxDimensions+1; number++ {
		roles = append(roles, joint(number))
	}
	return roles
}

func (l *layout) roles() []Role { return slices.Concat(l.required, l.optional) }

func (l *layout) isStrokes() bool { return l == planeStrokes || l == globeStrokes }

// roleByHeader gives the role of each name that has one.
var roleByHeader = func() map[string]Role {
	roles := []Role{ID, Cluster, After, OneWay}
	for _, l := range layouts {
		roles = append(roles, l.roles()...)
	}
	byHeader := map[string]Role{}
	for _, role := range roles {
		for _, name := range role.headers() {
			byHeader[name] = role
		}
	}
	return byHeader
}()

// RoleOf returns the role that a header has when --column gives it none.
func RoleOf(header string) (Role, bool) {
	role, known := roleByHeader[strings.ToLower(header)]
	return role, known
}

// ParseRole reads the ROLE of --column.
func ParseRole(name string) (Role, error) {
	if role, known := RoleOf(strings.TrimSpace(name)); known {
		return role, nil
	}
	return "", fmt.Errorf("unknown role %.40q: use id, cluster, after, x, y, z, lat, lon, q1 to q%d, x1, y1, x2, y2, oneway, from, to or cost",
		name, gtsp.MaxDimensions)
}

// ofLinks reports whether the role belongs to the file of --costs or --network.
func (r Role) ofLinks() bool {
	return r == OneWay || slices.Contains(slices.Concat(pairs.roles(), planeStrokes.roles(), globeStrokes.roles()), r)
}
