package format

import (
	"cmp"
	"slices"
	"strings"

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

// unmodelled explains the keywords and TYPEs of problems that are not ours.
// Any other unknown section is refused too, only with less to say.
var unmodelled = map[string]string{
	"GTSP_SET_ORDERING":   "precedence between clusters is not supported",
	"PRECEDENCE_SECTION":  "precedence is not supported",
	"SOP":                 "precedence is not supported",
	"PCGTSP":              "precedence is not supported",
	"PCGLNS":              "precedence is not supported",
	"FIXED_EDGES_SECTION": "fixed edges are not supported",
	"FIXED_EDGES":         "fixed edges are not supported",
	"START_GROUP_SECTION": "a start cluster is not supported; --start fixes a node",
	"DEPOT_SECTION":       "depots are not supported; --start fixes a node",
	"EDGE_DATA_SECTION":   "lists of edges are not supported; write a matrix with inf for the missing arcs",
	"EDGE_DATA_FORMAT":    "lists of edges are not supported; write a matrix with inf for the missing arcs",
	"HCP":                 "lists of edges are not supported; write a matrix with inf for the missing arcs",
	"CAPACITY":            "vehicles and their loads are not supported",
	"DEMAND_SECTION":      "vehicles and their loads are not supported",
	"CVRP":                "vehicles and their loads are not supported",
	"TSPTW":               "time windows are not supported",
	"TOUR":                "this is a tour, not an instance",
	"TOUR_SECTION":        "this is a tour, not an instance",
}

// remarks are keys whose values cannot change the problem.
var remarks = []string{
	"COMMENT", "DISPLAY_DATA_TYPE", "AUTHOR", "DATE", "SOURCE", "VERSION", "SEED",
	"OPTIMUM", "OPTIMAL", "OPTIMAL_VALUE", "BEST_KNOWN", "BEST_SOLUTION",
}

// isKeyword reports whether an upper-case word may end a section of numbers.
func isKeyword(word string) bool {
	return word == "NAME" || word == "TYPE" || word == "DIMENSION" || slices.Contains(remarks, word) || unmodelled[word] != "" ||
		strings.Contains(word, "_") && strings.Trim(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") == ""
}

type tsplibReader struct {
	*scanner
	draft

	lines map[string]int // where each key and section stood

	problemType, weightName string
	dimension, sets, axes   int
	layout                  layout
}

func readTSPLIB(src *source) (*draft, error) {
	r := &tsplibReader{scanner: newScanner(src), lines: map[string]int{}, layout: fullMatrix}
	for keywords := 0; r.more(); keywords++ {
		line := r.line
		key := r.word()
		if keywords == maxKeywords {
			return nil, r.tooManyKeywords()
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
	return &r.draft, cmp.Or(r.check(src), r.chooseCosts(), r.completeClusters())
}

// atAppendedSection recognizes the work of a script that turns a TSP file into
// a GTSP by appending to it, EOF and all.
func (r *tsplibReader) atAppendedSection() bool {
	next := strings.ToUpper(string(r.peek(":=")))
	return strings.HasPrefix(next, "GTSP_") || strings.HasSuffix(next, "_SECTION")
}

func (r *tsplibReader) entry(key string, line int) error {
	if slices.Contains(remarks, key) {
		r.restOfLine()
		return nil
	}
	read := r.readerOf(key)
	if read == nil {
		return r.unknown(key, line)
	}
	if first := r.lines[key]; first > 0 && strings.HasSuffix(key, "_SECTION") {
		return r.errorf(line, "%s appears a second time, after line %d", key, first)
	}
	r.lines[key] = line
	return read()
}

func (r *tsplibReader) readerOf(key string) func() error {
	switch key {
	case "NAME":
		return r.readName
	case "TYPE":
		return r.readType
	case "DIMENSION":
		return func() error { return r.readCount(key, &r.dimension) }
	case "GTSP_SETS":
		return func() error { return r.readCount(key, &r.sets) }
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
	case "GTSP_SET_SECTION":
		return r.readSets
	case "DISPLAY_DATA_SECTION":
		return r.skipDisplayData
	}
	return nil
}

// unknown lets a title or a key with words for its value pass with a warning.
// Numbers may state a constraint, so whatever has them is refused.
func (r *tsplibReader) unknown(key string, line int) error {
	if why := unmodelled[key]; why != "" {
		return r.errorf(line, "%s: %s", key, why)
	}
	value := r.restOfLine()
	_, digits, _ := plainNumber([]byte(value))
	_, stray, _ := plainNumber([]byte(key))
	switch {
	case strings.HasSuffix(key, "_SECTION"):
		return r.errorf(line, "unknown section %s", quote(key))
	case len(r.lines) == 0 && !isKeyword(key):
		r.ignoreTitle(key, line)
	case stray > 0:
		return r.errorf(line, "the number %s stands outside any section", quote(key))
	case value == "" || digits > 0:
		return r.errorf(line, "unknown keyword %s", quote(key))
	default:
		r.warnf(line, "ignoring the unknown keyword %s", quote(key))
	}
	return nil
}

func (r *tsplibReader) readName() error {
	r.name = r.text(strings.TrimRight(r.restOfLine(), ";,"), r.line)
	return nil
}

// value reads a key's one word, if the next key does not follow at once, and
// passes a remark in brackets after it.
func (r *tsplibReader) value() string {
	if next := strings.ToUpper(string(r.peek(":="))); r.readerOf(next) != nil || slices.Contains(remarks, next) {
		return ""
	}
	word := r.word()
	if r.more() && r.rest[0] == '(' {
		r.restOfLine()
	}
	return word
}

func (r *tsplibReader) readType() error {
	line := r.line
	r.problemType = r.value()
	switch why := unmodelled[r.problemType]; {
	case why != "":
		return r.errorf(line, "TYPE %s: %s", r.problemType, why)
	case r.problemType == "TSP" || r.problemType == "GTSP":
		r.symmetryClaim.note(line, "TYPE "+r.problemType)
	case r.problemType != "ATSP" && r.problemType != "AGTSP" && r.problemType != "":
		r.warnf(line, "ignoring the unknown TYPE %s", quote(r.problemType))
	}
	return nil
}

func (r *tsplibReader) readCount(key string, count *int) error {
	n, err := r.count(key, gtsp.MaxNodes)
	if err == nil && *count != 0 && *count != n {
		return r.errorf(r.line, "%s is %d here, but was %d before", key, n, *count)
	}
	*count = n
	return err
}

func (r *tsplibReader) readWeightType() error {
	line := r.line
	name := r.value()
	kind, known := weightTypes[name]
	switch {
	case !known:
		return r.errorf(line, "EDGE_WEIGHT_TYPE %s is not supported: use EXPLICIT, EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, ATT, GEO or GEOM", quote(name))
	case r.weightName != "" && r.weightName != name:
		return r.errorf(line, "EDGE_WEIGHT_TYPE is %s here, but was %s before", name, r.weightName)
	}
	r.weightName, r.Metric = name, kind.metric
	return nil
}

func (r *tsplibReader) readLayout() error {
	line := r.line
	name := r.value()
	l, known := layouts[name]
	switch {
	case name == "FUNCTION" || name == "":
	case !known:
		return r.errorf(line, "EDGE_WEIGHT_FORMAT %s is not supported: use FULL_MATRIX, or a triangle such as UPPER_ROW or LOWER_DIAG_ROW", quote(name))
	case r.Matrix != nil && l != r.layout:
		return r.errorf(line, "EDGE_WEIGHT_FORMAT must come before EDGE_WEIGHT_SECTION")
	default:
		r.layout = l
	}
	return nil
}

func (r *tsplibReader) readAxes() error {
	if r.value() == "THREED_COORDS" && r.Points == nil {
		r.axes = 3
	}
	return nil
}

func (r *tsplibReader) readWeights() error {
	switch {
	case r.dimension == 0:
		return r.errorf(r.line, "DIMENSION must come before EDGE_WEIGHT_SECTION")
	case r.dimension > gtsp.MaxMatrixNodes:
		return r.errorf(r.lines["DIMENSION"], "DIMENSION is %d, which is over the limit of %d for a matrix", r.dimension, gtsp.MaxMatrixNodes)
	}
	b, err := readMatrix(r.scanner, r.dimension, "DIMENSION", r.layout)
	if err == nil {
		r.adoptMatrix(b)
	}
	return err
}

func (r *tsplibReader) skipDisplayData() error {
	for range 4 * gtsp.MaxNodes {
		if _, ok := r.number(); !ok {
			break
		}
	}
	return nil
}

// chooseCosts settles whether the points or the matrix give the costs.
func (r *tsplibReader) chooseCosts() error {
	points, weights := r.lines["NODE_COORD_SECTION"], r.lines["EDGE_WEIGHT_SECTION"]
	switch {
	case points == 0 && weights == 0:
		return r.errorf(r.line, "the file has neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION")
	case points > 0 && weights > 0 && r.Metric != "":
		return r.errorf(weights, "both EDGE_WEIGHT_SECTION and EDGE_WEIGHT_TYPE %s give the costs: write EXPLICIT, or drop the matrix", r.weightName)
	case weights > 0:
		if r.Metric != "" {
			r.warnf(weights, "EDGE_WEIGHT_TYPE says %s, but the file has no coordinates; its matrix is used", r.weightName)
		}
		r.Points, r.costsLine = nil, weights
		return nil
	case r.weightName == "":
		return r.errorf(points, "EDGE_WEIGHT_TYPE is missing: say how to measure between the coordinates, as with EUC_2D")
	case r.Metric == "":
		return r.errorf(r.lines["EDGE_WEIGHT_TYPE"], "EDGE_WEIGHT_TYPE is EXPLICIT, but the file has no EDGE_WEIGHT_SECTION")
	case r.axes != weightTypes[r.weightName].axes:
		return r.errorf(points, "the nodes have %d coordinates, but EDGE_WEIGHT_TYPE is %s", r.axes, r.weightName)
	}
	r.costsLine = points
	return nil
}

func (r *tsplibReader) completeClusters() error {
	r.clustersLine = r.lines["GTSP_SET_SECTION"]
	switch {
	case r.clustersLine > 0 && r.sets > 0 && r.sets != len(r.Clusters):
		return r.errorf(r.clustersLine, "GTSP_SET_SECTION has %d sets, but GTSP_SETS is %d", len(r.Clusters), r.sets)
	case r.clustersLine > 0:
		return nil
	case r.sets > 0 && r.sets != r.dimension:
		return r.errorf(r.lines["GTSP_SETS"], "GTSP_SETS is %d, but the file has no GTSP_SET_SECTION", r.sets)
	case strings.HasSuffix(r.problemType, "GTSP"):
		r.warnf(r.lines["TYPE"], "TYPE says %s, but the file has no GTSP_SET_SECTION; every node is its own cluster", quote(r.problemType))
	}
	r.nodesAsClusters(r.dimension)
	return nil
}
