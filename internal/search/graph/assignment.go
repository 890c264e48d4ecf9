package graph

import (
	"context"
	"math"
	"slices"
)

// Assign gives each column a row as its owner, at the least total cost, by
// shortest augmenting paths. It returns amounts whose sum for a row and a column
// is at most their cost. If that takes too long, some columns keep the owner -1.
// If ctx ends, the amounts mean nothing.
func Assign(ctx context.Context, m int, cost func(row, column int) int64) (rows, columns []int64, owner []int) {
	a := &assigner{
		cost: cost, columns: slices.Repeat([]int64{math.MaxInt64}, m), owner: slices.Repeat([]int{-1}, m),
		cheapest: make([][]hop, m), distance: slices.Repeat([]int64{math.MaxInt64}, m), before: make([]int, m),
	}
	for row := range m {
		if ctx.Err() != nil {
			return make([]int64, m), make([]int64, m), a.owner
		}
		for column := range m {
			a.columns[column] = min(a.columns[column], cost(row, column))
		}
	}
	mostSteps := max(60_000_000, 3*m*m) // a fraction of a second, or a few readings of the matrix
	root := 0
	for ; root < m && a.steps < mostSteps && ctx.Err() == nil; root++ {
		a.augment(root)
	}
	rows = make([]int64, m)
	for ; root < m && ctx.Err() == nil; root++ {
		a.list(root)
		rows[root] = a.slack(root, int(a.cheapest[root][0].to))
	}
	for column, row := range a.owner {
		if row >= 0 {
			rows[row] = a.slack(row, column)
		}
	}
	return rows, a.columns, a.owner
}

// listedColumns is enough for most paths, which then cost far less than reading whole rows.
const listedColumns = 16

// unlisted turns a column, or -1, into a negative number and back.
const unlisted = -2

// assigner grows an assignment one row at a time. The columns' amounts only ever
// fall, so an arc's slack only ever rises.
type assigner struct {
	cost    func(row, column int) int64
	columns []int64
	owner   []int
	// cheapest lists each row's columns of least slack, with the slack that they had
	// then. So no unlisted column can have less than the last.
	cheapest [][]hop
	steps    int

	// The rest is the search for one path, by Dijkstra's algorithm.
	root     int
	distance []int64
	before   []int // the column through whose owner each was reached, or -1 for the root
	reached  []int
	// queue holds owned columns, and as unlisted-column those whose owners' other arcs are due.
	queue hops
	free  int   // the nearest column with no owner
	limit int64 // its distance
}

func (a *assigner) slack(row, column int) int64 { return a.cost(row, column) - a.columns[column] }

// list reads a whole row. It starts after the diagonal, to spread ties over all columns.
func (a *assigner) list(row int) {
	m, list := len(a.owner), a.cheapest[row][:0]
	for step := range m {
		column := row + 1 + step
		if column >= m {
			column -= m
		}
		offer := hop{a.slack(row, column), int32(column)}
		if len(list) < listedColumns {
			list = append(list, offer)
		} else if offer.length >= list[listedColumns-1].length {
			continue
		}
		at := len(list) - 1
		for ; at > 0 && list[at-1].length > offer.length; at-- {
			list[at] = list[at-1]
		}
		list[at] = offer
	}
	a.cheapest[row], a.steps = list, a.steps+m
}

// augment gives the row root a column, and moves other rows along the cheapest path that frees one.
func (a *assigner) augment(root int) {
	a.root, a.queue, a.reached, a.limit = root, a.queue[:0], a.reached[:0], math.MaxInt64
	a.list(root)
	a.followListed(-1)
	for len(a.queue) > 0 && a.queue[0].length < a.limit {
		switch next := a.queue.pop(); {
		case next.to < 0:
			a.followAll(unlisted - int(next.to))
		case next.length == a.distance[next.to]:
			a.followListed(int(next.to))
		}
	}
	for _, column := range a.reached {
		a.columns[column] -= max(0, a.limit-a.distance[column])
		a.distance[column] = math.MaxInt64
	}
	last := a.free
	for ; a.before[last] >= 0; last = a.before[last] {
		a.owner[last] = a.owner[a.before[last]]
	}
	a.owner[last] = root
}

// behind returns the row to which a path leads through a column, and what to add
// to the slack of that row's arcs to make distances of them.
func (a *assigner) behind(via int) (row int, offset int64) {
	if via < 0 {
		return a.root, 0
	}
	return a.owner[via], a.distance[via] - a.slack(a.owner[via], via)
}

func (a *assigner) followListed(via int) {
	row, offset := a.behind(via)
	list := a.cheapest[row]
	for _, arc := range list {
		if offset+arc.length >= a.limit {
			return
		}
		a.steps++
		a.reach(int(arc.to), offset+a.slack(row, int(arc.to)), via)
	}
	a.queue.push(hop{offset + list[len(list)-1].length, int32(unlisted - via)})
}

func (a *assigner) followAll(via int) {
	row, offset := a.behind(via)
	for column := range a.owner {
		a.reach(column, offset+a.slack(row, column), via)
	}
	a.steps += len(a.owner)
}

func (a *assigner) reach(column int, distance int64, via int) {
	if distance >= min(a.distance[column], a.limit) {
		return
	}
	if a.distance[column] == math.MaxInt64 {
		a.reached = append(a.reached, column)
	}
	a.distance[column], a.before[column] = distance, via
	if a.owner[column] < 0 {
		a.free, a.limit = column, distance
	} else {
		a.queue.push(hop{distance, int32(column)})
	}
}
