package tsplib

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// simpleReader reads the two formats that have N: and M:, the clusters and a
// full matrix. GLNS starts each cluster's line with its number, and Karapetyan
// each cluster with its size.
type simpleReader struct {
	*text.Scanner
	draft.Draft
	nodes, clusters int
}

// numberAt is a whole number and its line.
type numberAt struct{ value, line int }

// The simple formats, by their names for --format.
const (
	GLNS       = "glns"
	Karapetyan = "karapetyan"
)

// ReadSimple reads the one of the two formats that has this name, or else whichever fits.
func ReadSimple(src *text.Source, format string) *draft.Draft {
	r := &simpleReader{Scanner: text.NewScanner(src)}
	r.Do(r.readHeader, func() { r.readClusters(format) }, r.readCosts)
	return &r.Draft
}

func (r *simpleReader) readHeader() {
	for keywords := 0; r.More() && !r.AtNumber(); keywords++ {
		switch key, line := nextKey(r.Scanner, keywords); {
		case key == "N":
			r.nodes = readCount(r.Scanner, key, gtsp.MaxMatrixNodes)
		case key == "M":
			r.clusters = readCount(r.Scanner, key, gtsp.MaxMatrixNodes)
		case key == "SYMMETRIC" || key == "TRIANGLE": // the triangle inequality, not a layout
			if value := r.Word(); key == "SYMMETRIC" && value == "TRUE" {
				r.SymmetryClaim.Note(line, "Symmetric: true")
			}
		case r.nodes == 0 && r.clusters == 0:
			ignoreTitle(r.Scanner, key, line)
			r.RestOfLine()
		default:
			r.Fail(line, "unknown keyword %s", text.Quote(key))
		}
	}
	if r.nodes == 0 || r.clusters == 0 {
		r.Expected("both N: and M:")
	}
}

func (r *simpleReader) readCosts() {
	r.CostsLine = r.Line
	readMatrix(r.Scanner, &r.Draft, r.nodes, "N", draft.FullMatrix)
	if key := r.Word(); key != "" && key != "EOF" {
		r.Fail(r.Line, "%s is not supported after the matrix", text.Quote(key))
	}
	r.FailWith(0, r.Check(r.Source))
}

// readClusters reads the N+M numbers that either format has here.
func (r *simpleReader) readClusters(format string) {
	r.ClustersLine = r.Line
	var numbers []numberAt
	for range r.nodes + r.clusters {
		n, _ := text.Whole(r.Need("a cluster's nodes")) // or 0, which names no node; it may be the matrix, come early
		numbers = append(numbers, numberAt{n, r.Line})
	}
	r.More()
	byLine, lineErr := r.splitByLine(numbers)
	bySize, sizeErr := r.splitBySize(numbers)
	lists, err := byLine, lineErr
	switch {
	case format == GLNS:
	case format != Karapetyan && lineErr == nil && sizeErr == nil && !slices.EqualFunc(byLine, bySize, slices.Equal):
		r.Decide(r.ClustersLine, "the clusters are ambiguous",
			text.Reading{Means: "each starts with its number", Settle: "--format " + GLNS},
			text.Reading{Means: "with its size", Settle: "--format " + Karapetyan})
	case format == Karapetyan || sizeErr == nil:
		lists, err = bySize, sizeErr
	case lineErr != nil:
		err = cmp.Or(r.faultOfSizes(byLine), lineErr)
	}
	r.FailWith(0, err)
	for _, list := range lists {
		var members []int
		for _, node := range list[1:] {
			members = append(members, node.value-1)
		}
		r.Clusters, r.ClusterLines = append(r.Clusters, members), append(r.ClusterLines, list[0].line)
	}
}

func (r *simpleReader) splitByLine(numbers []numberAt) (lists [][]numberAt, err error) {
	seen, last := map[int]bool{}, numbers[len(numbers)-1].line
	for len(numbers) > 0 && len(lists) < r.clusters {
		first, size := numbers[0], 1
		for size < len(numbers) && numbers[size].line == first.line {
			size++
		}
		if seen[first.value] && err == nil {
			err = r.Errorf(first.line, "a second cluster has the number %d", first.value)
		}
		seen[first.value] = true
		lists, numbers = append(lists, numbers[:size]), numbers[size:]
	}
	err = cmp.Or(err, r.verify(lists))
	if err == nil && r.More() && r.Line == last {
		err = r.Errorf(last, "the clusters list more than N, %d nodes", r.nodes)
	}
	return lists, err
}

func (r *simpleReader) splitBySize(numbers []numberAt) (lists [][]numberAt, err error) {
	for len(numbers) > 0 && len(lists) < r.clusters {
		size := numbers[0].value
		if size < 1 || size >= len(numbers) {
			return nil, r.Errorf(numbers[0].line, "cluster %d cannot have the size %d: the sizes must add up to N, %d", len(lists)+1, size, r.nodes)
		}
		lists, numbers = append(lists, numbers[:size+1]), numbers[size+1:]
	}
	return lists, r.verify(lists)
}

// faultOfSizes says what is wrong with the lines if most begin with their size, and else returns nil.
func (r *simpleReader) faultOfSizes(lines [][]numberAt) error {
	var wrong []error
	for c, line := range lines {
		if size := line[0]; size.value != len(line)-1 {
			wrong = append(wrong, r.Errorf(size.line, "cluster %d has %d nodes, but its size is %d", c+1, len(line)-1, size.value))
		}
	}
	if 2*len(wrong) >= len(lines) {
		return nil
	}
	return cmp.Or(r.verify(lines), cmp.Or(wrong...))
}

// verify checks that M lists, less their first numbers, have each node once.
func (r *simpleReader) verify(lists [][]numberAt) error {
	holder := make([]int, r.nodes+1) // each node's cluster, both from 1
	for c, list := range lists {
		for _, node := range list[1:] {
			if node.value < 1 || node.value > r.nodes {
				return r.Errorf(node.line, "node %d is out of range: nodes run from 1 to N, %d", node.value, r.nodes)
			} else if other := holder[node.value]; other > 0 {
				return r.Errorf(node.line, "node %d is in both cluster %d and cluster %d: write overlapping clusters as GTSPLIB or JSON", node.value, other, c+1)
			}
			holder[node.value] = c + 1
		}
	}
	if missing := slices.Index(holder[1:], 0); missing >= 0 {
		return r.Errorf(r.ClustersLine, "node %d is in no cluster", missing+1)
	} else if len(lists) != r.clusters {
		return r.Errorf(r.ClustersLine, "there are %d clusters, but M is %d", len(lists), r.clusters)
	}
	return nil
}
