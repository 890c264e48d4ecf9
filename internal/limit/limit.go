// Package limit bounds the parts of a problem, for the readers that stop early and
// for package gtsp, which has the bounds on nodes.
package limit

const (
	// Dimensions is the most coordinates that a node may have.
	Dimensions = 32
	// Links is the most links in a network.
	Links = 20_000_000
	// Memberships is the largest sum of the clusters' sizes.
	Memberships = 20_000_000
	// Precedences is the most different pairs of clusters with a precedence.
	Precedences = 20_000_000
)
