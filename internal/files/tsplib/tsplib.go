// Package tsplib reads instances in TSPLIB's format and its dialects, and in
// the simple formats of GLNS and Karapetyan.
package tsplib

import (
	"cmp"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// weightType is a value of EDGE_WEIGHT_TYPE. EXPLICIT has no metric.
type weightType struct {
	metric gtsp.Metric
	axes   int
}

var weightTypes = map[string]weightType{
	"EXPLICIT": {},
	"EUC_2D":   {gtsp.Euclidean, 2},
	"EUC_3D":   {gtsp.Euclidean, 3},
	"MAN_2D":   {gtsp.Manhattan, 2},
	"MAN_3D":   {gtsp.Manhattan, 3},
	"MAX_2D":   {gtsp.Maximum, 2},
	"MAX_3D":   {gtsp.Maximum, 3},
	"CEIL_2D":  {gtsp.Ceiling, 2},
	"CEIL_3D":  {gtsp.Ceiling, 3},
	"ATT":      {gtsp.PseudoEuclidean, 2},
	"GEO":      {gtsp.Geo, 2},
	"GEOM":     {gtsp.Geom, 2},
}

type reader struct {
	*text.Scanner
	draft.Draft

	lines map[string]int // where each key and section stood

	problemType, weightName string
	dimension, sets, axes   int
	layout                  draft.Layout
	// setsKey and setsSection are the file's words: PCGTSP calls its sets groups.
	setsKey, setsSection string
	ordering             ordering
	numbering            numbering
}

// Read reads a TSPLIB or GTSPLIB file.
func Read(src *text.Source) (*draft.Draft, error) {
	r := &reader{Scanner: text.NewScanner(src), lines: map[string]int{}, layout: draft.FullMatrix}
	r.setsKey, r.setsSection = "GTSP_SETS", "GTSP_SET_SECTION"
	for keywords := 0; r.More(); keywords++ {
		line := r.Line
		key := r.Word()
		if keywords == maxKeywords {
			return nil, tooManyKeywords(r.Scanner)
		}
		if key == "EOF" {
			if !r.atAppendedSection() {
				break
			}
			continue
		}
		if err := r.entry(key, line); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(r.Check(src), r.chooseCosts()); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.settleNumbering(), r.completeClusters()); err != nil {
		return nil, err
	}
	return &r.Draft, r.completeOrder()
}

// atAppendedSection recognizes the work of a script that turns a TSP file into
// a GTSP by appending to it, EOF and all.
func (r *reader) atAppendedSection() bool {
	next := strings.ToUpper(string(r.Peek(":=")))
	return strings.HasPrefix(next, "GTSP_") || strings.HasSuffix(next, "_SECTION")
}

func (r *reader) entry(key string, line int) error {
	if slices.Contains(remarkKeys, key) {
		r.RestOfLine()
		return nil
	}
	read := r.readerOf(key)
	if read == nil {
		return r.unknown(key, line)
	}
	if first := r.lines[key]; first > 0 && (strings.HasSuffix(key, "_SECTION") || key == "GTSP_SET_ORDERING") {
		return r.Errorf(line, "%s appears a second time, after line %d", key, first)
	}
	r.lines[key] = line
	return read()
}

func (r *reader) readerOf(key string) func() error {
	switch key {
	case "NAME":
		return r.readName
	case "TYPE":
		return r.readType
	case "DIMENSION":
		return func() error { return r.readSize(key, &r.dimension) }
	case "SCALE":
		return func() error { return r.readSize(key, &r.Scale) }
	case "GTSP_SETS", "GROUPS":
		return func() error { return r.readSetCount(key) }
	case "EDGE_WEIGHT_TYPE":
		return r.readWeightType
	case "EDGE_WEIGHT_FORMAT":
		return r.readLayout
	case "NODE_COORD_TYPE":
		return r.readAxes
	case "NODE_COORD_SECTION":
		return r.readCoordinates
	case "EDGE_WEIGHT_SECTION":
		return r.readWeights
	case "EDGE_DATA_FORMAT":
		return r.readEdgeFormat
	case "EDGE_DATA_SECTION":
		return r.readEdges
	case "FIXED_EDGES_SECTION", "FIXED_EDGES":
		return func() error { return r.eachEntry(r.readFixedEdge) }
	case "GTSP_SET_SECTION", "NODE_GROUP_SECTION":
		return func() error { return r.readSets(key) }
	case "GTSP_SET_ORDERING":
		return r.readOrdering
	case "START_GROUP_SECTION":
		return r.readStartGroup
	case "NODE_WEIGHT_SECTION":
		return r.readNodeWeights
	case "DISPLAY_DATA_SECTION":
		return r.skipDisplayData
	}
	return nil
}

// unknown lets a title or a line of prose pass with a warning. A number or a
// single word may state a constraint, so a key with such a value is refused.
func (r *reader) unknown(key string, line int) error {
	if why := unsupported[key]; why != "" {
		return r.Errorf(line, "%s: %s", key, why)
	}
	value := r.RestOfLine()
	_, digits, _ := text.PlainNumber([]byte(value))
	_, stray, _ := text.PlainNumber([]byte(key))
	switch {
	case strings.HasSuffix(key, "_SECTION"):
		return r.Errorf(line, "unknown section %s", text.Quote(key))
	case len(r.lines) == 0 && !isKeyword(key):
		ignoreTitle(r.Scanner, key, line)
	case stray > 0:
		return r.Errorf(line, "the number %s stands outside any section", text.Quote(key))
	case len(strings.Fields(value)) < 2 || digits > 0:
		return r.Errorf(line, "unknown keyword %s; if it does not change the problem, begin its line with COMMENT", text.Quote(key))
	default:
		r.Warnf(line, "ignoring the unknown keyword %s", text.Quote(key))
	}
	return nil
}

func (r *reader) readName() error {
	r.Name = text.UTF8(strings.TrimRight(r.RestOfLine(), ";,"))
	return nil
}

// value reads a key's one word, if the next key does not follow at once, and
// passes a remark in brackets after it.
func (r *reader) value() string {
	if next := strings.ToUpper(string(r.Peek(":="))); r.readerOf(next) != nil || slices.Contains(remarkKeys, next) {
		return ""
	}
	word := r.Word()
	if r.More() && r.Rest[0] == '(' {
		r.RestOfLine()
	}
	return word
}

func (r *reader) readType() error {
	line := r.Line
	r.problemType = r.value()
	switch direction, known := directions[r.problemType]; {
	case unsupported[r.problemType] != "":
		return r.Errorf(line, "TYPE %s: %s", r.problemType, unsupported[r.problemType])
	case !known:
		return r.CannotKeep(line, "TYPE "+text.Quote(r.problemType)+" has rules of its own", "write TYPE : TSP or ATSP")
	case direction == draft.BothWays:
		r.SymmetryClaim.Note(line, "TYPE "+r.problemType)
	}
	return nil
}

func (r *reader) readSize(key string, count *int) error {
	n, err := readCount(r.Scanner, key, gtsp.MaxNodes)
	if err == nil && *count != 0 && *count != n {
		return r.Errorf(r.Line, "%s is %d here, but was %d before", key, n, *count)
	}
	*count = n
	return err
}

func (r *reader) readWeightType() error {
	line := r.Line
	name := r.value()
	kind, known := weightTypes[name]
	switch {
	case !known:
		return r.Errorf(line, "EDGE_WEIGHT_TYPE %s is not supported: use EXPLICIT, EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, ATT, GEO or GEOM", text.Quote(name))
	case r.weightName != "" && r.weightName != name:
		return r.Errorf(line, "EDGE_WEIGHT_TYPE is %s here, but was %s before", name, r.weightName)
	}
	r.weightName, r.Metric = name, kind.metric
	return nil
}

func (r *reader) readLayout() error {
	line := r.Line
	name := r.value()
	l, known := layouts[name]
	switch {
	case name == "FUNCTION" || name == "":
	case !known:
		return r.Errorf(line, "EDGE_WEIGHT_FORMAT %s is not supported: use FULL_MATRIX, or a triangle such as UPPER_ROW or LOWER_DIAG_ROW", text.Quote(name))
	case r.Matrix != nil && l != r.layout:
		return r.Errorf(line, "EDGE_WEIGHT_FORMAT must come before EDGE_WEIGHT_SECTION")
	default:
		r.layout = l
	}
	return nil
}

func (r *reader) readAxes() error {
	if r.value() == "THREED_COORDS" && r.Points == nil {
		r.axes = 3
	}
	return nil
}

func (r *reader) readWeights() error {
	switch {
	case r.dimension == 0:
		return r.Errorf(r.Line, "DIMENSION must come before EDGE_WEIGHT_SECTION")
	case r.dimension > gtsp.MaxMatrixNodes:
		return r.Errorf(r.lines["DIMENSION"], "DIMENSION is %d, which is over the limit of %d for a matrix", r.dimension, gtsp.MaxMatrixNodes)
	}
	r.skipRepeatedDimension()
	b, err := readMatrix(r.Scanner, r.dimension, "DIMENSION", r.layout)
	if err == nil {
		r.AdoptMatrix(b)
	}
	return err
}

func (r *reader) skipDisplayData() error {
	for range 4 * gtsp.MaxNodes {
		if _, ok := r.Number(); !ok {
			break
		}
	}
	return nil
}

// chooseCosts settles whether the points or the matrix give the costs.
func (r *reader) chooseCosts() error {
	points, weights := r.lines["NODE_COORD_SECTION"], r.lines["EDGE_WEIGHT_SECTION"]
	switch {
	case r.Pairs != nil:
		return r.chooseEdges()
	case points == 0 && weights == 0:
		return r.Errorf(r.Line, "the file has neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION")
	case points > 0 && weights > 0 && r.Metric != "":
		return r.Errorf(weights, "both EDGE_WEIGHT_SECTION and EDGE_WEIGHT_TYPE %s give the costs: write EXPLICIT, or drop the matrix", r.weightName)
	case weights > 0:
		if r.Metric != "" {
			r.ReadAs("the matrix is used: EDGE_WEIGHT_TYPE says %s, but the file has no coordinates", r.weightName)
		}
		r.Points, r.CostsLine = nil, weights
		return nil
	case r.weightName == "":
		return r.Errorf(points, "EDGE_WEIGHT_TYPE is missing: say how to measure between the coordinates, as with EUC_2D")
	case r.Metric == "":
		return r.Errorf(r.lines["EDGE_WEIGHT_TYPE"], "EDGE_WEIGHT_TYPE is EXPLICIT, but the file has no EDGE_WEIGHT_SECTION")
	case r.axes != weightTypes[r.weightName].axes:
		return r.Errorf(points, "the nodes have %d coordinates, but EDGE_WEIGHT_TYPE is %s", r.axes, r.weightName)
	}
	r.CostsLine = points
	return nil
}

func (r *reader) completeClusters() error {
	r.ClustersLine = r.lines[r.setsSection]
	switch {
	case r.ClustersLine > 0 && r.sets > 0 && r.sets != len(r.Clusters):
		return r.Errorf(r.ClustersLine, "%s has %d sets, but %s is %d", r.setsSection, len(r.Clusters), r.setsKey, r.sets)
	case r.ClustersLine > 0:
		return nil
	case r.sets > 0 && r.sets != r.dimension:
		return r.Errorf(r.lines[r.setsKey], "%s is %d, but the file has no %s", r.setsKey, r.sets, r.setsSection)
	case strings.HasSuffix(r.problemType, "GTSP"):
		r.ReadAs("every node is its own cluster: TYPE says %s, but the file has no GTSP_SET_SECTION", r.problemType)
	}
	r.NodesAsClusters(r.dimension)
	return nil
}
