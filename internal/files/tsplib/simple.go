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

// ReadSimple reads the given one of the two formats, or whichever fits.
func ReadSimple(src *text.Source, f string) (*draft.Draft, error) {
	r := &simpleReader{Scanner: text.NewScanner(src)}
	if err := r.readHeader(); err != nil {
		return nil, err
	}
	if err := r.readClusters(f); err != nil {
		return nil, err
	}
	r.More()
	r.CostsLine = r.Line
	b, err := readMatrix(r.Scanner, r.nodes, "N", draft.FullMatrix)
	if err != nil {
		return nil, err
	}
	r.AdoptMatrix(b)
	if key := r.Word(); key != "" && key != "EOF" {
		return nil, r.Errorf(r.Line, "%s is not supported after the matrix", text.Quote(key))
	}
	return &r.Draft, r.Check(src)
}

func (r *simpleReader) readHeader() (err error) {
	for keywords := 0; err == nil && r.More() && !r.AtNumber(); keywords++ {
		line := r.Line
		switch key := r.Word(); {
		case keywords == maxKeywords:
			err = tooManyKeywords(r.Scanner)
		case key == "N":
			r.nodes, err = readCount(r.Scanner, key, gtsp.MaxMatrixNodes)
		case key == "M":
			r.clusters, err = readCount(r.Scanner, key, gtsp.MaxMatrixNodes)
		case key == "SYMMETRIC":
			if r.Word() == "TRUE" {
				r.SymmetryClaim.Note(line, "Symmetric: true")
			}
		case key == "TRIANGLE": // about the triangle inequality, not the layout
			r.Word()
		case r.nodes == 0 && r.clusters == 0:
			ignoreTitle(r.Scanner, key, line)
			r.RestOfLine()
		default:
			err = r.Errorf(line, "unknown keyword %s", text.Quote(key))
		}
	}
	if err == nil && (r.nodes == 0 || r.clusters == 0) {
		return r.Expected("both N: and M:")
	}
	return err
}

// readClusters reads the N+M numbers that either format has here.
func (r *simpleReader) readClusters(f string) error {
	r.More()
	r.ClustersLine = r.Line
	var numbers []numberAt
	for range r.nodes + r.clusters {
		v, ok := r.Number()
		if !ok {
			return r.Expected("a cluster's nodes")
		}
		n, ok := text.Whole(v)
		if !ok {
			n = 0 // names no node; it may be the matrix, come early
		}
		numbers = append(numbers, numberAt{n, r.Line})
	}
	last := r.Line
	endsLine := !r.More() || r.Line > last

	byLine, lineErr := r.splitByLine(numbers, endsLine)
	bySize, sizeErr := r.splitBySize(numbers)
	switch {
	case f == GLNS:
		return r.adopt(byLine, lineErr)
	case f == Karapetyan:
		return r.adopt(bySize, sizeErr)
	case lineErr == nil && sizeErr == nil && !slices.EqualFunc(byLine, bySize, slices.Equal):
		_, err := r.Decide(r.ClustersLine, "the clusters are ambiguous",
			text.Reading{Means: "each starts with its number", Settle: "--format " + GLNS},
			text.Reading{Means: "with its size", Settle: "--format " + Karapetyan})
		return err
	case sizeErr == nil:
		return r.adopt(bySize, nil)
	case lineErr != nil && startWithSizes(byLine):
		return cmp.Or(r.adopt(byLine, nil), r.wrongSize(byLine), sizeErr)
	}
	return r.adopt(byLine, lineErr)
}

// startWithSizes reports whether more lines begin with their size than with
// their number, which tells whose error the user should see.
func startWithSizes(lines [][]numberAt) bool {
	lead := 0
	for i, line := range lines {
		if line[0].value == len(line)-1 {
			lead++
		}
		if line[0].value == i+1 {
			lead--
		}
	}
	return lead > 0
}

func (r *simpleReader) wrongSize(lines [][]numberAt) error {
	for c, line := range lines {
		if size := line[0]; size.value != len(line)-1 {
			return r.Errorf(size.line, "cluster %d has %d nodes, but its size is %d", c+1, len(line)-1, size.value)
		}
	}
	return nil
}

func (r *simpleReader) splitByLine(numbers []numberAt, endsLine bool) (lists [][]numberAt, err error) {
	seen := map[int]bool{}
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
	err = cmp.Or(err, r.adopt(lists, nil))
	if err == nil && !endsLine {
		err = r.Errorf(r.Line, "the clusters list more than N, %d nodes", r.nodes)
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
	return lists, r.adopt(lists, nil)
}

// adopt makes lists, less their first numbers, the clusters, and verifies them.
// It passes on err if splitting them has failed.
func (r *simpleReader) adopt(lists [][]numberAt, err error) error {
	if err != nil {
		return err
	}
	r.Clusters, r.ClusterLines = make([][]int, len(lists)), make([]int, len(lists))
	holder := map[int]int{}
	for c, list := range lists {
		r.ClusterLines[c] = list[0].line
		for _, node := range list[1:] {
			if other, listed := holder[node.value]; listed && other != c && node.value > 0 {
				return r.Errorf(node.line, "node %d is in both cluster %d and cluster %d: write overlapping clusters as GTSPLIB or JSON", node.value, other+1, c+1)
			}
			holder[node.value] = c
			r.Clusters[c] = append(r.Clusters[c], node.value-1)
		}
	}
	if _, err := gtsp.New(gtsp.Problem{Clusters: r.Clusters, Points: make([]gtsp.Point, r.nodes), Metric: gtsp.Euclidean}); err != nil {
		return r.Errorf(r.LineOf(err), "%w", err)
	}
	if len(lists) != r.clusters {
		return r.Errorf(r.ClustersLine, "there are %d clusters, but M is %d", len(lists), r.clusters)
	}
	return nil
}
