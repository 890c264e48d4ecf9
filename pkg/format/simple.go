package format

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// simpleReader reads the two formats that have N: and M:, the clusters and a
// full matrix. GLNS starts each cluster's line with its number, and Karapetyan
// each cluster with its size.
type simpleReader struct {
	*scanner
	draft
	nodes, clusters int
}

// placed is a whole number and its line.
type placed struct{ value, line int }

// readSimple reads the given one of the two formats, or whichever fits.
func readSimple(src *source, f Format) (*draft, error) {
	r := &simpleReader{scanner: newScanner(src)}
	if err := r.readHeader(); err != nil {
		return nil, err
	}
	if err := r.readClusters(f); err != nil {
		return nil, err
	}
	r.more()
	r.costsLine = r.line
	b, err := readMatrix(r.scanner, r.nodes, "N", fullMatrix)
	if err != nil {
		return nil, err
	}
	r.adoptMatrix(b)
	if key := r.word(); key != "" && key != "EOF" {
		return nil, r.errorf(r.line, "%s is not supported after the matrix", quote(key))
	}
	return &r.draft, r.check(src)
}

func (r *simpleReader) readHeader() (err error) {
	for keywords := 0; err == nil && r.more() && !r.atNumber(); keywords++ {
		line := r.line
		switch key := r.word(); {
		case keywords == maxKeywords:
			err = r.tooManyKeywords()
		case key == "N":
			r.nodes, err = r.count(key, gtsp.MaxMatrixNodes)
		case key == "M":
			r.clusters, err = r.count(key, gtsp.MaxMatrixNodes)
		case key == "SYMMETRIC":
			if r.word() == "TRUE" {
				r.symmetryClaim.note(line, "Symmetric: true")
			}
		case key == "TRIANGLE": // about the triangle inequality, not the layout
			r.word()
		case r.nodes == 0 && r.clusters == 0:
			r.ignoreTitle(key, line)
			r.restOfLine()
		default:
			err = r.errorf(line, "unknown keyword %s", quote(key))
		}
	}
	if err == nil && (r.nodes == 0 || r.clusters == 0) {
		return r.expected("both N: and M:")
	}
	return err
}

// readClusters reads the N+M numbers that either format has here.
func (r *simpleReader) readClusters(f Format) error {
	r.more()
	r.clustersLine = r.line
	var numbers []placed
	for range r.nodes + r.clusters {
		v, ok := r.number()
		if !ok {
			return r.expected("a cluster's nodes")
		}
		n, ok := whole(v)
		if !ok {
			n = 0 // names no node; it may be the matrix, come early
		}
		numbers = append(numbers, placed{n, r.line})
	}
	last := r.line
	endsLine := !r.more() || r.line > last

	byLine, lineErr := r.splitByLine(numbers, endsLine)
	bySize, sizeErr := r.splitBySize(numbers)
	switch {
	case f == GLNS:
		return r.adopt(byLine, lineErr)
	case f == Karapetyan:
		return r.adopt(bySize, sizeErr)
	case lineErr == nil && sizeErr == nil && !slices.EqualFunc(byLine, bySize, slices.Equal):
		return r.errorf(r.clustersLine, "ambiguous: the clusters differ depending on whether each starts with its number or its size; "+
			"choose with --format %s or --format %s", GLNS, Karapetyan)
	case sizeErr == nil:
		return r.adopt(bySize, nil)
	case lineErr != nil && startWithSizes(byLine):
		return cmp.Or(r.adopt(byLine, nil), r.wrongSize(byLine), sizeErr)
	}
	return r.adopt(byLine, lineErr)
}

// startWithSizes reports whether more lines begin with their size than with
// their number, which tells whose error the user should see.
func startWithSizes(lines [][]placed) bool {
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

func (r *simpleReader) wrongSize(lines [][]placed) error {
	for c, line := range lines {
		if size := line[0]; size.value != len(line)-1 {
			return r.errorf(size.line, "cluster %d has %d nodes, but its size is %d", c+1, len(line)-1, size.value)
		}
	}
	return nil
}

func (r *simpleReader) splitByLine(numbers []placed, endsLine bool) (lists [][]placed, err error) {
	seen := map[int]bool{}
	for len(numbers) > 0 && len(lists) < r.clusters {
		first, size := numbers[0], 1
		for size < len(numbers) && numbers[size].line == first.line {
			size++
		}
		if seen[first.value] && err == nil {
			err = r.errorf(first.line, "a second cluster has the number %d", first.value)
		}
		seen[first.value] = true
		lists, numbers = append(lists, numbers[:size]), numbers[size:]
	}
	if err = cmp.Or(err, r.adopt(lists, nil)); err == nil && !endsLine {
		err = r.errorf(r.line, "the clusters list more than N, %d nodes", r.nodes)
	}
	return lists, err
}

func (r *simpleReader) splitBySize(numbers []placed) (lists [][]placed, err error) {
	for len(numbers) > 0 && len(lists) < r.clusters {
		size := numbers[0].value
		if size < 1 || size >= len(numbers) {
			return nil, r.errorf(numbers[0].line, "cluster %d cannot have the size %d: the sizes must add up to N, %d", len(lists)+1, size, r.nodes)
		}
		lists, numbers = append(lists, numbers[:size+1]), numbers[size+1:]
	}
	return lists, r.adopt(lists, nil)
}

// adopt makes lists, less their first numbers, the clusters, and verifies them.
// It passes on err if splitting them has failed.
func (r *simpleReader) adopt(lists [][]placed, err error) error {
	if err != nil {
		return err
	}
	r.Clusters, r.clusterLines = make([][]int, len(lists)), make([]int, len(lists))
	for c, list := range lists {
		r.clusterLines[c] = list[0].line
		for _, node := range list[1:] {
			r.Clusters[c] = append(r.Clusters[c], node.value-1)
		}
	}
	if _, err := gtsp.New(gtsp.Problem{Clusters: r.Clusters, Points: make([]gtsp.Point, r.nodes), Metric: gtsp.Euclidean}); err != nil {
		return r.errorf(r.lineOf(err), "%w", err)
	}
	if len(lists) != r.clusters {
		return r.errorf(r.clustersLine, "there are %d clusters, but M is %d", len(lists), r.clusters)
	}
	return nil
}
