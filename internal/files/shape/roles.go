// Package shape makes instances of tables, by what their columns hold.
package shape

import "slices"

// Role is what a CSV column, or a key of a JSON point, holds.
type Role int

// The roles, and their number.
const (
	X Role = iota
	Y
	Z
	Latitude
	Longitude
	Cluster
	ID
	Roles
)

// roleNames lists each role's names, the one that wins over the others first.
var roleNames = [Roles][]string{
	X:         {"x"},
	Y:         {"y"},
	Z:         {"z"},
	Latitude:  {"lat", "latitude"},
	Longitude: {"lon", "longitude", "lng", "long"},
	Cluster:   {"cluster", "set", "group", "item", "sku", "cluster_id", "set_id", "group_id", "item_id"},
	ID:        {"id", "name", "label"},
}

func (r Role) String() string { return roleNames[r][0] }

// RoleOf returns the role of a column's name.
func RoleOf(name string) (Role, bool) {
	r := slices.IndexFunc(roleNames[:], func(names []string) bool { return slices.Contains(names, name) })
	return Role(r), r >= 0
}
