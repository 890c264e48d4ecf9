package format

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// TourWarnings returns what is doubtful about a valid tour: that it uses an arc
// whose cost seems to stand for "no route".
func (f *File) TourWarnings(t gtsp.Tour) []string {
	in := f.Instance
	if in.Points() != nil || in.Strokes() != nil || in.Dimensions() > 3 || len(t) < 2 {
		return nil
	}
	var from, to, uses int
	var largest int64
	for i, node := range t {
		next := t[(i+1)%len(t)]
		switch w := arcWeight(in, node, next); {
		case i == len(t)-1 && in.Route().Open:
		case w > largest:
			from, to, largest, uses = node, next, w, 1
		case w == largest:
			uses++
		}
	}
	if largest <= in.WeightBound()/2 || !isSentinel(in, largest) {
		return nil
	}
	others := ""
	if uses > 1 {
		others = fmt.Sprintf(", and %d more like it", uses-1)
	}
	cost := strconv.FormatFloat(float64(largest)/in.Scale(), 'f', -1, 64)
	return []string{fmt.Sprintf(`%s: the tour uses the arc from %s to %s%s, whose cost %s looks like a stand-in for "no route"; --forbid-from %[5]s forbids such arcs`,
		f.Name, f.describeNode(from), f.describeNode(to), others, cost)}
}

// arcWeight leaves out the cost of the stop, and is 0 for a forbidden arc.
func arcWeight(in *gtsp.Instance, from, to int) int64 {
	if w := in.Weight(from, to); w != gtsp.Forbidden && w != 0 {
		return w - in.NodeWeight(from)
	}
	return 0
}

// isSentinel reports whether weight is the matrix's largest, is repeated, and
// is a hundred times the next; or ten times, if it is a number like 9999 or 10000.
func isSentinel(in *gtsp.Instance, weight int64) bool {
	factor := int64(100)
	digits := strconv.FormatFloat(float64(weight)/in.Scale(), 'f', -1, 64)
	if len(digits) >= 3 && strings.Trim(digits, "9") == "" || len(digits) >= 4 && strings.Trim(digits[1:], "0") == "" {
		factor = 10
	}
	repeats, others := 0, false
	for from := range in.Nodes() {
		for to := range in.Nodes() {
			switch w := arcWeight(in, from, to); {
			case w == weight:
				repeats++
			case w > weight/factor:
				return false
			case w != 0:
				others = true
			}
		}
	}
	return repeats > 1 && others
}

func (f *File) describeNode(node int) string {
	if node < len(f.NodeLabels) {
		return fmt.Sprintf("node %d (%s)", node+1, text.Quote(f.NodeLabels[node]))
	}
	return fmt.Sprintf("node %d", node+1)
}
