package shape

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Role is what a column holds, by its name for --column.
type Role string

// The roles that are not coordinates.
const (
	ID          Role = "id"
	Cluster     Role = "cluster"
	After       Role = "after"
	Before      Role = "before"
	From        Role = "from"
	To          Role = "to"
	Cost        Role = "cost"
	ReverseCost Role = "reverse_cost"
	OneWay      Role = "oneway"
	TwoWay      Role = "twoway"
)

// The coordinates of a point. The last three have all of them in one cell.
const (
	X         Role = "x"
	Y         Role = "y"
	Z         Role = "z"
	Latitude  Role = "lat"
	Longitude Role = "lon"
	XY        Role = "xy"
	LatLon    Role = "latlon"
	LonLat    Role = "lonlat"
)

// The roles that say what it means to stop at a node. TimeWindow has both hours in one cell.
const (
	Demand     Role = "demand"
	StopCost   Role = "stop_cost"
	Earliest   Role = "earliest"
	Latest     Role = "latest"
	TimeWindow Role = "time_window"
	Service    Role = "service"
	Prize      Role = "prize"
)

// TermRoles lists those roles.
var TermRoles = []Role{Demand, StopCost, Earliest, Latest, TimeWindow, Service, Prize}

// constraints are the roles that a table is never read without.
var constraints = []Role{After, Before, Earliest, Latest, TimeWindow, Prize, StopCost}

// otherHeaders lists the names under which a column has a role, after the role's own.
// Of several in one table, the first wins. What parts their words does not matter.
var otherHeaders = map[Role]string{
	ID:          "name label",
	Cluster:     "set group item sku cluster_id set_id group_id item_id cluster_name",
	After:       "predecessor predecessors depends_on prerequisite prerequisites must_follow",
	Before:      "successor successors must_precede",
	Latitude:    "latitude",
	Longitude:   "longitude lng long",
	LatLon:      "lat_lng lat_long",
	LonLat:      "lng_lat",
	From:        "origin source src from_id input_id origin_id source_id from_node from_node_id",
	To:          "destination target dest dst to_id destination_id target_id to_node to_node_id",
	ReverseCost: "rcost",
	OneWay:      "directed is_directed is_oneway direction dir dir_flag",
	TwoWay:      "bidirectional both_ways undirected is_bidirectional is_twoway bidirected bidir both_directions",
	Service:     "service_time service_duration",
	Earliest:    "opens opening_time earliest_time earliest_arrival earliest_start ready_time tw_start window_start time_window_start",
	Latest:      "closes closing_time latest_time latest_arrival latest_start due_date due_time deadline tw_end window_end time_window_end",
}

// layout is one set of columns that places a row, or joins two places.
type layout struct {
	required, optional []Role
	spherical          bool
}

var (
	planePoints  = &layout{required: []Role{X, Y}, optional: []Role{Z}}
	globePoints  = &layout{required: []Role{Latitude, Longitude}, optional: []Role{Z}, spherical: true}
	planeStrokes = &layout{required: []Role{"x1", "y1", "x2", "y2"}, optional: []Role{"z1", "z2"}}
	globeStrokes = &layout{required: []Role{"lat1", "lon1", "lat2", "lon2"}, optional: []Role{"z1", "z2"}, spherical: true}
	// joints has one role more than is allowed, so that a table with too many is refused.
	joints = &layout{required: []Role{joint(1)}, optional: otherJoints()}
	pairs  = &layout{required: []Role{From, To}, optional: []Role{Cost, ReverseCost}}
	// inOneCell holds the layouts whose one column has a whole point.
	inOneCell = []*layout{
		{required: []Role{XY}, optional: []Role{Z}},
		{required: []Role{LatLon}, optional: []Role{Z}, spherical: true},
		{required: []Role{LonLat}, optional: []Role{Z}, spherical: true},
	}

	// layouts is in the order in which they win over each other.
	layouts = append([]*layout{planePoints, globePoints, planeStrokes, globeStrokes, joints, pairs}, inOneCell...)
)

func joint(number int) Role { return Role("q" + strconv.Itoa(number)) }

func otherJoints() []Role {
	roles := []Role{joint(0)}
	for number := 2; number <= limit.Dimensions+1; number++ {
		roles = append(roles, joint(number))
	}
	return roles
}

func (l *layout) roles() []Role { return slices.Concat(l.required, l.optional) }

func (l *layout) isStrokes() bool { return l == planeStrokes || l == globeStrokes }

func (l *layout) metric() gtsp.Metric {
	if l.spherical {
		return gtsp.GreatCircle
	}
	return gtsp.Euclidean
}

// claim is a header's role, and its rank among that role's headers.
type claim struct {
	role Role
	rank int
}

var claims = func() map[string]claim {
	roles := append([]Role{ID, Cluster, OneWay, TwoWay, After, Before}, TermRoles...)
	for _, l := range layouts {
		roles = append(roles, l.roles()...)
	}
	byHeader := map[string]claim{}
	for _, role := range roles {
		for rank, name := range strings.Fields(string(role) + " " + otherHeaders[role]) {
			byHeader[without(nil, name)] = claim{role, rank}
		}
	}
	return byHeader
}()

// claimOf takes a name in lower case. That of a coordinate or a time may end in its unit, as z_mm does.
func claimOf(name string) claim {
	own := claims[name]
	if joined := without(nil, name); len(joined) > len("xy") { // "x y" is two titles
		own = claims[joined]
	}
	if unit := unitAtEnd(name); own.role == "" && unit != "" {
		if c := claims[without(nil, strings.TrimSuffix(name, unit))]; slices.Contains([]Role{X, Y, Z, Latitude, Longitude}, c.role) {
			return claim{c.role, c.rank + len(claims)}
		}
	}
	if rest, seconds := cutTimeUnit(name); own.role == "" && seconds > 0 {
		if c := claims[without(nil, rest)]; slices.Contains([]Role{Earliest, Latest, Service}, c.role) {
			return claim{c.role, c.rank + len(claims)}
		}
	}
	return own
}

// without returns the words of a name in lower case, less those to be dropped, run together.
func without(dropped []string, name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" -,/_.", r) })
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return slices.Contains(dropped, word) }), "")
}

// RoleOf returns the role that a header has when --column gives it none, or "".
func RoleOf(header string) Role { return claimOf(strings.ToLower(header)).role }

// ParseColumns reads the values of --column, each ROLE=HEADER.
func ParseColumns(assignments []string) (map[Role]string, error) {
	headers := map[Role]string{}
	for _, assignment := range assignments {
		name, header, found := strings.Cut(assignment, "=")
		role, header := RoleOf(strings.TrimSpace(name)), strings.TrimSpace(header)
		switch earlier, twice := headers[role]; {
		case !found:
			return nil, errors.New("write ROLE=HEADER, such as cluster=chain")
		case role == "":
			return nil, fmt.Errorf("unknown role %.40q: use id, cluster, after, before, x, y, z, lat, lon, xy, latlon, lonlat, q1 to q%d, "+
				"x1, y1, x2, y2, oneway, twoway, from, to, cost, reverse_cost, demand, stop_cost, earliest, latest, time_window, service or prize", name, limit.Dimensions)
		case twice && earlier != header:
			return nil, fmt.Errorf("the role %s already has the column %q", role, earlier)
		}
		headers[role] = header
	}
	return headers, nil
}

// ofLinks reports whether the role belongs to the file of --costs or --network.
func (r Role) ofLinks() bool {
	return r == OneWay || r == TwoWay || slices.Contains(slices.Concat(pairs.roles(), planeStrokes.roles(), globeStrokes.roles()), r)
}
