package format

import (
	"bytes"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// detect returns the format that the first recognizable line belongs to. For the
// two simple formats, which only their reader can tell apart, it returns simple.
func detect(head []byte, o shape.Options) string {
	if jsonfile.IsInstance(head) {
		return "json"
	}
	keyed, hasJSON := false, false
	for line := range bytes.Lines(head) {
		key, value := text.LeadingKey(line)
		switch {
		case bytes.HasPrefix(value, []byte("#")):
		case (key == "NAME" || key == "COMMENT" || key == "TYPE") && !startsWithDelimiter(value):
			keyed = true
		case o.IsHeader(line):
			return "csv"
		case (key == "N" || key == "M") && isSize(value):
			return simple
		case key == "DIMENSION" && isCount(value) || strings.HasSuffix(key, "_SECTION") || strings.HasPrefix(key, "EDGE_WEIGHT_"):
			return "tsplib"
		case jsonfile.IsInstance(line) && (bytes.Contains(line, []byte(`":`)) || len(bytes.TrimSpace(line)) == 1):
			hasJSON = true // whose reader names what stands before it
		}
	}
	if hasJSON {
		return "json"
	}
	// A table's title may begin with "Name:" too.
	if keyed && (bytes.Contains(bytes.ToUpper(head), []byte("_SECTION")) || o.Part != shape.Stops && !o.MayBeTable(head)) || len(bytes.TrimSpace(head)) == 0 {
		return "tsplib"
	}
	return "csv"
}

const simple = "glns or karapetyan"

func isCount(rest []byte) bool {
	_, length, _ := text.PlainNumber(bytes.TrimLeft(rest, " \t\u00a0:="))
	return length > 0
}

func startsWithDelimiter(rest []byte) bool {
	rest = bytes.TrimLeft(rest, " ")
	return len(rest) > 0 && strings.IndexByte(table.Delimiters, rest[0]) >= 0 && !bytes.HasPrefix(bytes.TrimSpace(rest), []byte(":"))
}

// isSize tells "N: 7" and "N 7" from the rows "N7,0,5" and "N 0 5" of a matrix.
func isSize(rest []byte) bool {
	if !isCount(rest) {
		return false
	}
	if bytes.IndexAny(bytes.TrimLeft(rest, " \t\u00a0"), ":=") == 0 {
		return true
	}
	words := bytes.Fields(rest)
	return bytes.IndexAny(rest, " \t\u00a0") == 0 && !bytes.ContainsAny(bytes.TrimRight(words[0], ",;"), ",;|") && (len(words) == 1 || !isCount(words[1]))
}
