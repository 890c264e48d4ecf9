package improve

import "github.com/myrmex-gtsp/myrmex/internal/search/graph"

// AnyNode lets Rebuild pick a cluster's node.
const AnyNode = graph.NoNode

// scansPerWork returns how many edges an insertion tries in the time that local
// search takes at one cluster.
func (w *Window) scansPerWork() int {
	if w.Row(0) != nil && w.Symmetric() {
		return 120
	}
	return 25
}

// Rebuild takes some different clusters out of the window, none of them pinned,
// and inserts each again where it adds least, in the order given. At least two
// clusters must stay.
func (w *Window) Rebuild(visits []Visit) {
	for _, v := range visits {
		w.position[v.Cluster] = Outside
	}
	rest := &w.spare
	rest.clear()
	for p, v := range w.visits {
		if w.position[v.Cluster] == Outside {
			w.change -= w.edges[p]
			continue
		}
		next := w.Next(p)
		edge := w.edges[p]
		if w.position[w.visits[next].Cluster] == Outside {
			for w.position[w.visits[next].Cluster] == Outside {
				next = w.Next(next)
			}
			edge = w.Weight(v.Node, w.visits[next].Node)
			w.change += edge - w.edges[p]
		}
		rest.push(v, edge)
	}
	scanned := 0
	for _, v := range visits {
		first, limit := w.Members(v.Cluster)
		if v.Node != AnyNode {
			first, limit = v.Node, v.Node+1
		}
		w.change += rest.insertCheapest(w.Neighbours, first, limit)
		scanned += int(limit-first) * rest.Len()
	}
	w.work += (scanned + 4*w.Len()) / w.scansPerWork()
	w.replace(rest)
}

// replace makes l the window's cycle, and wakes the ends of its new edges.
func (w *Window) replace(l *loop) {
	for p, v := range w.visits {
		w.position[v.Cluster] = int32(p)
	}
	for p, v := range l.visits {
		next, old := l.visits[l.Next(p)], w.Position(v.Cluster)
		if w.visits[old] != v || w.visits[w.Next(old)] != next && w.visits[w.previous(old)] != next {
			w.wake(v.Cluster)
			w.wake(next.Cluster)
		}
	}
	w.loop, *l = *l, w.loop
	for p, v := range w.visits {
		w.position[v.Cluster] = int32(p)
	}
	w.markDirty(0, w.Len())
}
