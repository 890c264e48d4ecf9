package graph

import (
	"cmp"
	"container/heap"
)

// hop is an arc or a path, seen from where it begins.
type hop struct {
	length int64
	to     int32
}

func (w hop) compare(other hop) int { return cmp.Compare(w.length, other.length) }

// hops is a heap, shortest first.
type hops []hop

// push and pop spare the allocation that heap.Push and heap.Pop make for each item.
func (w *hops) push(added hop) {
	*w = append(*w, added)
	heap.Fix(w, len(*w)-1)
}

func (w *hops) pop() hop {
	shortest, last := (*w)[0], len(*w)-1
	w.Swap(0, last)
	*w = (*w)[:last]
	if last > 0 {
		heap.Fix(w, 0)
	}
	return shortest
}

func (w *hops) Len() int           { return len(*w) }
func (w *hops) Less(i, j int) bool { return (*w)[i].length < (*w)[j].length }
func (w *hops) Swap(i, j int)      { (*w)[i], (*w)[j] = (*w)[j], (*w)[i] }

func (w *hops) Push(item any) {
	added, _ := item.(hop)
	*w = append(*w, added)
}

func (w *hops) Pop() any {
	last := (*w)[len(*w)-1]
	*w = (*w)[:len(*w)-1]
	return last
}
