package jsonfile

import (
	"slices"
	"strconv"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// references are lists of nodes or clusters, as a file names them. Whether by
// number or by name is known only once all names are.
type references struct {
	all   []reference
	ends  []int // of each list
	lines []int
}

type reference struct {
	name   string
	number int32 // 0 unless it spells a whole number from 1
	quoted bool
}

// read adds a list, and returns its length.
func (f *references) read(j *decoder, most int) int {
	before := len(f.all)
	for range j.elements() {
		entry := reference{quoted: j.at('"'), name: j.label()}
		if number, err := strconv.ParseInt(draft.NameKey(entry.name, false), 10, 32); err == nil && number > 0 {
			entry.number = int32(number)
		}
		if len(f.all) == most {
			j.fail("the lists have more entries in all than the limit of %d", most)
		}
		f.all = draft.Push(f.all, entry, 0)
	}
	f.ends, f.lines = append(f.ends, len(f.all)), append(f.lines, j.line())
	return len(f.all) - before
}

func (f *references) lineOf(entry int) int {
	list, _ := slices.BinarySearch(f.ends, entry+1)
	return f.lines[list]
}

// resolve returns what each entry stands for, among size things that may have names.
func (r *reader) resolve(f *references, names []string, size int, thing string) []int {
	index := draft.NewIndex(names, size, r.Loose())
	// The first reading takes each entry for a name, and the second only those in quotes.
	byName, byNumber := make([]int, len(f.all)), make([]int, len(f.all))
	for i := 0; i < len(f.all) && !r.Failed(); i++ {
		entry, found := f.all[i], index.Find(f.all[i].name)
		byName[i], byNumber[i] = max(found, -1), -1
		if entry.number > 0 && (int(entry.number) <= size || names == nil || r.byNumber) { // package gtsp checks the range
			byNumber[i] = int(entry.number) - 1
		}
		switch {
		case found >= 0 && entry.quoted:
			byNumber[i] = found
		case found == draft.Several && (entry.quoted || byNumber[i] < 0):
			r.Fail(f.lineOf(i), "several %ss have the label %s: list them by number", thing, text.Quote(entry.name))
		case found < 0 && byNumber[i] < 0:
			r.Fail(f.lineOf(i), "no %s has the label or number %s: %s", thing, text.Quote(entry.name), index.Hint(entry.name))
		}
	}
	switch notName, notNumber := slices.Index(byName, -1), slices.Index(byNumber, -1); {
	case slices.Equal(byName, byNumber) || notName >= 0 && notNumber < 0:
	case notNumber >= 0 && (notName >= 0 || r.byNumber):
		r.Fail(f.lineOf(notNumber), "%s is no %s's number: list only labels, or only numbers from 1 to %d", text.Quote(f.all[notNumber].name), thing, size)
	default:
		return [][]int{byName, byNumber}[r.Decide(f.lines[0], "the "+thing+"s are listed by numbers that are also labels",
			text.Reading{Means: thing + "s are listed by label", Settle: "put them in quotes"},
			text.Reading{Means: thing + "s are listed by position, from 1", Settle: `add "by_number": true`, Asked: r.byNumber, Unlikely: notNumber >= 0})]
	}
	return byNumber
}

// readClusters reads lists of nodes, in an array or by name in an object.
func (r *reader) readClusters() {
	readCluster := func() {
		if r.listed.read(r.decoder, limit.Memberships) == 0 {
			r.fail("cluster %d is empty", len(r.listed.ends))
		}
	}
	if !r.at('{') {
		for range r.elements() {
			readCluster()
		}
		return
	}
	seen := map[string]bool{}
	for name := range r.members() {
		if seen[name] {
			r.fail("the cluster %s appears twice", text.Quote(name))
		}
		seen[name], r.clusterNames = true, append(r.clusterNames, r.Decode(name, r.line()))
		readCluster()
	}
}

func (r *reader) settleClusters() {
	grouped := r.Clusters != nil && !r.Ungrouped
	r.ClustersLine = r.keyLines["clusters"]
	switch {
	case grouped && r.ClustersLine > 0:
		r.Fail(r.ClustersLine, `give either "clusters" or a "cluster" in each point`)
	case r.ClustersLine > 0:
		nodes, start := r.resolve(&r.listed, r.NodeLabels, r.Nodes(), "node"), 0
		r.Clusters, r.ClusterLabels, r.ClusterLines, r.Ungrouped = nil, r.clusterNames, r.listed.lines, false
		for _, end := range r.listed.ends {
			r.Clusters, start = append(r.Clusters, nodes[start:end:end]), end
		}
	case !grouped:
		r.NodesAsClusters(r.Nodes())
	}
}

// maxPrecedences allows every pair of 3,000 clusters. It is below the model's
// limit, since a pair that is not yet understood takes more memory.
const maxPrecedences = 5_000_000

func (r *reader) readPrecedence() {
	for range r.elements() {
		if entries := r.precedence.read(r.decoder, 2*maxPrecedences); entries != 2 {
			r.fail("a precedence is a pair [before, after], but this has %d entries", entries)
		}
	}
}

func (r *reader) settlePrecedence() {
	if r.precedence.all != nil {
		for pair := range slices.Chunk(r.resolve(&r.precedence, r.NamesOfClusters(), len(r.Clusters), "cluster"), 2) {
			r.Precedence = append(r.Precedence, gtsp.Precedence{Before: pair[0], After: pair[1]})
		}
	}
}
