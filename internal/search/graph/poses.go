package graph

import (
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// project keeps of each node's coordinates the three that vary most.
func project(in *gtsp.Instance) []gtsp.Point {
	poses := make([]pose, in.Nodes())
	for node := range poses {
		poses[node].at = in.Coordinates(node)
	}
	spread := spreads(poses)
	var axes [3]int
	for i := range axes {
		axes[i] = max(0, slices.Index(spread, slices.Max(spread)))
		spread[axes[i]] = -1
	}
	points := make([]gtsp.Point, len(poses))
	for node, p := range poses {
		points[node] = gtsp.Point{X: p.at[axes[0]], Y: p.at[axes[1]], Z: p.at[axes[2]]}
	}
	return points
}

type pose struct {
	at            []float64
	node, cluster int32
}

// spreads returns, for each axis, the sum of the squared distances from the mean.
func spreads(poses []pose) []float64 {
	mean, spread := make([]float64, len(poses[0].at)), make([]float64, len(poses[0].at))
	for i, p := range poses {
		for axis, v := range p.at {
			off := v - mean[axis]
			mean[axis] += off / float64(i+1)
			spread[axis] += float64(off * (v - mean[axis]))
		}
	}
	return spread
}

const (
	// minTreePoses is the number of poses below which comparing all is as fast.
	minTreePoses = 2000
	// maxPoseLeaves bounds a query, since in many dimensions few cells can be ruled out.
	maxPoseLeaves = 64
)

// poseTree is a k-d tree in any number of dimensions. The children of cell i are
// 2i and 2i+1, and each has half of its poses.
type poseTree struct {
	poses  []pose
	splits []split

	// The query that is running.
	from    pose
	offsets []float64 // from the cell being visited, by axis
	found   []poseMatch
	radius  float64 // squared
	leaves  int
}

type split struct {
	axis int
	at   float64
}

type poseMatch struct {
	node, cluster int32
	distance      float64 // squared
}

// newPoseTree returns nil unless the graph has many nodes in many dimensions.
func newPoseTree(g *Graph) *poseTree {
	if !g.places.projected || len(g.original) < minTreePoses {
		return nil
	}
	t := &poseTree{poses: make([]pose, len(g.original)), splits: make([]split, 2*len(g.original)/leafSites+2)}
	for node, source := range g.original {
		t.poses[node] = pose{g.instance.Coordinates(int(source)), int32(node), g.clusterOf[node]}
	}
	t.build(rootCell, t.poses, make([]float64, len(t.poses)))
	// Copying puts a leaf's coordinates side by side in memory.
	t.offsets = make([]float64, len(t.poses[0].at))
	packed := make([]float64, 0, len(t.poses)*len(t.offsets))
	for i, p := range t.poses {
		packed = append(packed, p.at...)
		t.poses[i].at = packed[len(packed)-len(p.at):]
	}
	return t
}

func (t *poseTree) build(cell int, poses []pose, keys []float64) {
	if len(poses) <= leafSites {
		return
	}
	spread := spreads(poses)
	axis, half := max(0, slices.Index(spread, slices.Max(spread))), len(poses)/2
	for i, p := range poses {
		keys[i] = p.at[axis]
	}
	SplitAtRank(keys[:len(poses)], poses, half)
	t.splits[cell] = split{axis, slices.Min(keys[half:len(poses)])}
	t.build(2*cell, poses[:half], keys)
	t.build(2*cell+1, poses[half:], keys)
}

// listNearest fills the list of the tree's ith pose. It seeks more clusters than
// the list holds, since the metric may rank them otherwise than a straight line.
func (t *poseTree) listNearest(n *Neighbours, i int32) {
	t.from, t.radius, t.leaves = t.poses[i], math.Inf(1), maxPoseLeaves
	t.found = slices.Grow(t.found[:0], 2*n.width)[: 0 : 2*n.width]
	t.visit(rootCell, t.poses, 0)
	for _, m := range t.found {
		n.add(t.from.node, m.node, n.Weight(t.from.node, m.node))
	}
}

func (t *poseTree) visit(cell int, poses []pose, distance float64) {
	if distance >= t.radius || t.leaves <= 0 && len(t.found) > 0 {
		return
	}
	if len(poses) <= leafSites {
		t.leaves--
		for _, p := range poses {
			if p.cluster != t.from.cluster {
				t.offer(p)
			}
		}
		return
	}
	s, halves := t.splits[cell], [2][]pose{poses[:len(poses)/2], poses[len(poses)/2:]}
	near, offset, before := 0, t.from.at[s.axis]-s.at, t.offsets[s.axis]
	if offset >= 0 {
		near = 1
	}
	t.visit(2*cell+near, halves[near], distance)
	t.offsets[s.axis] = offset
	t.visit(2*cell+1-near, halves[1-near], distance-float64(before*before)+float64(offset*offset))
	t.offsets[s.axis] = before
}

func (t *poseTree) offer(p pose) {
	m := poseMatch{node: p.node, cluster: p.cluster}
	for axis, v := range t.from.at {
		m.distance += float64((v - p.at[axis]) * (v - p.at[axis]))
	}
	if m.distance >= t.radius {
		return
	}
	at := slices.IndexFunc(t.found, func(other poseMatch) bool { return other.cluster == m.cluster })
	switch {
	case at >= 0 && t.found[at].distance <= m.distance:
		return
	case at >= 0:
	case len(t.found) < cap(t.found):
		at, t.found = len(t.found), append(t.found, m)
	default:
		at = len(t.found) - 1
	}
	for ; at > 0 && t.found[at-1].distance > m.distance; at-- {
		t.found[at] = t.found[at-1]
	}
	t.found[at] = m
	if len(t.found) == cap(t.found) {
		t.radius = t.found[len(t.found)-1].distance
	}
}
