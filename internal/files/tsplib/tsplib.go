// Package tsplib reads instances in TSPLIB's format and its dialects, such as VRPLIB, and in
// the simple formats of GLNS and Karapetyan.
package tsplib

import (
	"slices"
	"strconv"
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

	key   string         // the one being read
	lines map[string]int // where each key and section stood

	problemType, weightName string
	dimension, sets, axes   int
	layout                  draft.Layout
	// setsKey and setsSection are the file's words: PCGTSP calls its sets groups.
	setsKey, setsSection string
	ordering             ordering
	numbering            numbering
	vrplib
}

// Read reads a TSPLIB or GTSPLIB file.
func Read(src *text.Source) *draft.Draft {
	r := &reader{Scanner: text.NewScanner(src), lines: map[string]int{}, layout: draft.FullMatrix}
	r.setsKey, r.setsSection = "GTSP_SETS", "GTSP_SET_SECTION"
	r.sections = map[string]*nodeSection{}
	for keywords := 0; r.More(); keywords++ {
		if key, line := nextKey(r.Scanner, keywords); key != "EOF" {
			r.entry(key, line)
		} else if !r.atAppendedSection() {
			break
		}
	}
	r.FailWith(0, r.Check(src))
	r.Do(r.chooseCosts, r.settleNumbering, r.completeClusters, r.completeTerms, r.completeRoute, r.resolveOrdering, r.readMarks)
	return &r.Draft
}

// atAppendedSection recognizes the work of a script that turns a TSP file into
// a GTSP by appending to it, EOF and all.
func (r *reader) atAppendedSection() bool {
	next := strings.ToUpper(string(r.Peek(":=")))
	return strings.HasPrefix(next, "GTSP_") || strings.HasSuffix(next, "_SECTION")
}

func (r *reader) entry(key string, line int) {
	switch read, first := r.readerOf(key), r.lines[key]; {
	case slices.Contains(remarkKeys, key):
		r.RestOfLine()
	case read == nil:
		r.unknown(key, line)
	case first > 0 && (strings.HasSuffix(key, "_SECTION") || key == "GTSP_SET_ORDERING"):
		r.Fail(line, "%s appears a second time, after line %d", key, first)
	default:
		r.key, r.lines[key] = key, line
		read()
	}
}

// fail blames the line of the key that is being read.
func (r *reader) fail(format string, args ...any) { r.Fail(r.lines[r.key], format, args...) }

func (r *reader) needDimension() {
	if r.dimension == 0 {
		r.fail("DIMENSION must come before %s", r.key)
	}
}

// readerOf returns nil for an unknown key.
func (r *reader) readerOf(key string) func() {
	if read := r.vrplibReader(key); read != nil {
		return read
	}
	return map[string]func(){
		"NAME":                 func() { r.Name = text.UTF8(strings.TrimRight(r.RestOfLine(), ";,")) },
		"TYPE":                 r.readType,
		"DIMENSION":            r.readDimension,
		"SCALE":                func() { r.readSize(&r.Scale) },
		"GTSP_SETS":            r.readSetCount,
		"GROUPS":               r.readSetCount,
		"EDGE_WEIGHT_TYPE":     r.readWeightType,
		"EDGE_WEIGHT_FORMAT":   r.readLayout,
		"NODE_COORD_TYPE":      r.readAxes,
		"NODE_COORD_SECTION":   r.readCoordinates,
		"EDGE_WEIGHT_SECTION":  r.readWeights,
		"EDGE_DATA_FORMAT":     r.readEdgeFormat,
		"EDGE_DATA_SECTION":    r.readEdges,
		"FIXED_EDGES_SECTION":  func() { r.eachEntry(r.readFixedEdge) },
		"FIXED_EDGES":          func() { r.eachEntry(r.readFixedEdge) },
		"GTSP_SET_SECTION":     r.readSets,
		"NODE_GROUP_SECTION":   r.readSets,
		"GTSP_SET_ORDERING":    r.readOrdering,
		"START_GROUP_SECTION":  r.readStartGroup,
		"NODE_WEIGHT_SECTION":  r.readNodeWeights,
		"DISPLAY_DATA_SECTION": r.skipDisplayData,
	}[key]
}

// unknown lets a title or a line of prose pass with a warning. A number or a
// single word may state a constraint, so a key with such a value is refused.
func (r *reader) unknown(key string, line int) {
	value := r.RestOfLine()
	_, digits, _ := text.PlainNumber([]byte(value))
	_, stray, _ := text.PlainNumber([]byte(key))
	switch {
	case unsupported[key] != "":
		r.Fail(line, "%s: %s", key, unsupported[key])
	case strings.HasSuffix(key, "_SECTION"):
		r.Fail(line, "unknown section %s", text.Quote(key))
	case len(r.lines) == 0 && !isKeyword(key):
		ignoreTitle(r.Scanner, key, line)
	case stray > 0:
		r.Fail(line, "the number %s stands outside any section", text.Quote(key))
	case len(strings.Fields(value)) < 2 || digits > 0:
		r.Fail(line, "unknown keyword %s; if it does not change the problem, begin its line with COMMENT", text.Quote(key))
	default:
		r.Warnf(line, "ignoring the unknown keyword %s", text.Quote(key))
	}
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

func (r *reader) readType() {
	r.problemType = r.value()
	switch direction, known := directions[r.problemType]; {
	case unsupported[r.problemType] != "":
		r.fail("TYPE %s: %s", r.problemType, unsupported[r.problemType])
	case !known && !slices.Contains(vehicleTypes, r.problemType):
		r.CannotKeep(r.lines[r.key], "TYPE "+text.Quote(r.problemType)+" has rules of its own", "write TYPE : TSP or ATSP")
	case direction == draft.BothWays:
		r.SymmetryClaim.Note(r.lines[r.key], "TYPE "+r.problemType)
	}
}

// readDimension reserves memory, since a file that lists only edges gets its nodes by claiming them.
func (r *reader) readDimension() {
	const heldPerNode = 100
	r.readSize(&r.dimension)
	r.Reserve(heldPerNode * int64(r.dimension))
}

func (r *reader) readSize(count *int) {
	n := readCount(r.Scanner, r.key, gtsp.MaxNodes)
	if *count != 0 && *count != n {
		r.fail("%s is %d here, but was %d before", r.key, n, *count)
	}
	*count = n
}

func (r *reader) readWeightType() {
	name := r.value()
	kind, known := weightTypes[name]
	if !known {
		r.fail("EDGE_WEIGHT_TYPE %s is not supported: use EXPLICIT, EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, ATT, GEO or GEOM", text.Quote(name))
	} else if r.weightName != "" && r.weightName != name {
		r.fail("EDGE_WEIGHT_TYPE is %s here, but was %s before", name, r.weightName)
	}
	r.weightName, r.Metric = name, kind.metric
}

func (r *reader) readLayout() {
	name := r.value()
	switch l, known := layouts[name]; {
	case name == "FUNCTION" || name == "":
	case !known:
		r.fail("EDGE_WEIGHT_FORMAT %s is not supported: use FULL_MATRIX, or a triangle such as UPPER_ROW or LOWER_DIAG_ROW", text.Quote(name))
	case r.Matrix != nil && l != r.layout:
		r.fail("EDGE_WEIGHT_FORMAT must come before EDGE_WEIGHT_SECTION")
	default:
		r.layout = l
	}
}

func (r *reader) readAxes() {
	if r.value() == "THREED_COORDS" && r.Points == nil {
		r.axes = 3
	}
}

func (r *reader) readWeights() {
	r.needDimension()
	if r.dimension > gtsp.MaxMatrixNodes {
		r.Fail(r.lines["DIMENSION"], "DIMENSION is %d, which is over the limit of %d for a matrix", r.dimension, gtsp.MaxMatrixNodes)
	}
	// An SOP's matrix begins with its side, though some files leave that out.
	if r.problemType == "SOP" && string(r.Peek(",")) == strconv.Itoa(r.dimension) {
		r.Number()
	}
	readMatrix(r.Scanner, &r.Draft, r.dimension, "DIMENSION", r.layout)
}

func (r *reader) skipDisplayData() {
	for range 4 * gtsp.MaxNodes {
		if _, ok := r.Number(); !ok {
			break
		}
	}
}

// chooseCosts settles whether the points or the matrix give the costs.
func (r *reader) chooseCosts() {
	points, weights := r.lines["NODE_COORD_SECTION"], r.lines["EDGE_WEIGHT_SECTION"]
	r.CostsLine = points
	switch {
	case r.Pairs != nil:
		r.chooseEdges()
	case points == 0 && weights == 0:
		r.Fail(r.Line, "the file has neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION")
	case points > 0 && weights > 0 && r.Metric != "":
		r.Fail(weights, "both EDGE_WEIGHT_SECTION and EDGE_WEIGHT_TYPE %s give the costs: write EXPLICIT, or drop the matrix", r.weightName)
	case weights > 0:
		if r.Metric != "" {
			r.ReadAs("the matrix is used: EDGE_WEIGHT_TYPE says %s, but the file has no coordinates", r.weightName)
		}
		r.Points, r.CostsLine = nil, weights
	case r.weightName == "":
		r.Fail(points, "EDGE_WEIGHT_TYPE is missing: say how to measure between the coordinates, as with EUC_2D")
	case r.Metric == "":
		r.Fail(r.lines["EDGE_WEIGHT_TYPE"], "EDGE_WEIGHT_TYPE is EXPLICIT, but the file has no EDGE_WEIGHT_SECTION")
	case r.axes != weightTypes[r.weightName].axes:
		r.Fail(points, "the nodes have %d coordinates, but EDGE_WEIGHT_TYPE is %s", r.axes, r.weightName)
	}
}

func (r *reader) completeClusters() {
	r.ClustersLine = r.lines[r.setsSection]
	if r.ClustersLine == 0 {
		r.NodesAsClusters(r.dimension)
	}
	switch miscounted := r.sets > 0 && r.sets != len(r.Clusters); {
	case miscounted && r.ClustersLine > 0:
		r.Fail(r.ClustersLine, "%s has %d sets, but %s is %d", r.setsSection, len(r.Clusters), r.setsKey, r.sets)
	case miscounted:
		r.Fail(r.lines[r.setsKey], "%s is %d, but the file has no %s", r.setsKey, r.sets, r.setsSection)
	case r.Ungrouped && strings.HasSuffix(r.problemType, "GTSP"):
		r.ReadAs("every node is its own cluster: TYPE says %s, but the file has no GTSP_SET_SECTION", r.problemType)
	}
}
