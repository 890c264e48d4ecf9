package run

import "slices"

// UsableIslands returns how many islands, and so worker slots, an instance with
// that many clusters can put to use. A job that names no number asks for these.
func UsableIslands(clusters int) int {
	const fewest, clustersForEach = 4, 20
	return min(max(clusters/clustersForEach, fewest), MaxIslands)
}

// Resize sets the number of islands from the epoch that is due, and returns the
// number that it could set. RunEpoch and Restore must be given that number
// from then on. The highest-numbered islands leave. Those that join have no
// state, and learn from their migrants.
func (r *Run) Resize(islands int) int {
	s := r.settings
	s.Islands, s.Topology = min(max(islands, 1), MaxIslands), r.askedTopology
	r.settings = s.resolved(r.instance, r.traits)
	r.keepSharing()
	r.Scores = r.Scores[:min(len(r.Scores), s.Islands)]
	return s.Islands
}

// joining returns how many islands, the highest-numbered, missed the epoch before.
func (r *Run) joining() int {
	if r.Epoch == 0 {
		return 0
	}
	return r.settings.Islands - len(r.Scores)
}

// sources returns whose states each island reads. An island that joins reads
// those of a settled one and of that one's sources.
func (r *Run) sources() [][]int {
	settled := r.settings
	settled.Islands -= r.joining()
	sources := settled.sources(r.Scores)
	if r.Round.Tours > 0 && (settled.Topology == Full || settled.Topology == Regions) {
		sources = settled.shiftedSources(r.Epoch)
	}
	for joiner := range r.joining() {
		var read []int
		if guide := joiner % settled.Islands; settled.Topology != None {
			read = slices.Concat([]int{guide}, sources[guide])
		}
		sources = append(sources, read)
	}
	return sources
}
