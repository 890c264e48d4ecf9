package graph

// Retied goes once internal/migrate calls its own.
func (g *Graph) Retied(t Tour) Tour {
	if !g.Tied() || len(t) != g.Clusters()-g.ties.count {
		return t
	}
	if old := Untied(g.instance); old.Check(t) == nil {
		return g.Import(old.Export(t))
	}
	return t
}
