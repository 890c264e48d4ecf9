package run

// UsableIslands returns how many islands, and so worker slots, an instance with
// that many clusters can put to use. A job that names no number asks for these.
func UsableIslands(clusters int) int {
	return min(max(clusters/clustersPerIsland, fewestUsableIslands), MaxIslands)
}

// Resize changes the number of islands once the epochs under way have ended. The
// highest-numbered islands leave, and those that join start from another's state.
func (r *Run) Resize(islands int) { r.wantedIslands = min(max(islands, 1), MaxIslands) }

// resizeIsDue holds a change back while populations are tied to their regions.
func (r *Run) resizeIsDue() bool {
	return r.wantedIslands != r.Islands() && (!r.hasPopulation() || r.breedingRegions() == 1)
}

func (r *Run) setIslands(islands int) {
	r.settings.Islands, r.settings.Topology = islands, r.askedTopology
	r.settings = r.settings.resolved(r.instance.Instance, r.traits)
	r.wantedIslands = r.Islands()
}
