package format

import (
	"bytes"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tsplib"
)

// readDetected reads the format that the first recognizable line belongs to.
func readDetected(src *text.Source) (*draft.Draft, error) {
	if jsonfile.IsObject(src.Head) {
		return jsonfile.Read(src)
	}
	keyed := false
	for line := range bytes.Lines(src.Head) {
		key, value := leadingKey(line)
		switch {
		case bytes.HasPrefix(value, []byte("#")):
		case (key == "NAME" || key == "COMMENT" || key == "TYPE") && !startsWithDelimiter(value):
			keyed = true
		case table.IsHeader(line, shape.HasCoordinates):
			return shape.Read(src)
		case (key == "N" || key == "M") && isCount(value):
			return tsplib.ReadSimple(src, "")
		case key == "DIMENSION" && isCount(value) || strings.HasSuffix(key, "_SECTION") || strings.HasPrefix(key, "EDGE_WEIGHT_"):
			return tsplib.Read(src)
		}
	}
	if _, found := table.FindHeader(src.Head, shape.HasKnownColumn); found {
		return shape.Read(src)
	}
	if keyed || len(bytes.TrimSpace(src.Head)) == 0 {
		return tsplib.Read(src)
	}
	return nil, src.Errorf(1, "unknown format: expected TSPLIB keywords, N: and M:, a JSON object, or a CSV header such as cluster,x,y")
}

// leadingKey splits a line after its first word, which it returns in upper case.
func leadingKey(line []byte) (key string, rest []byte) {
	line = bytes.TrimLeft(line, " \t\u00a0")
	end := bytes.IndexFunc(line, func(r rune) bool { return r != '_' && (r|' ' < 'a' || r|' ' > 'z') })
	if end < 0 {
		end = len(line)
	}
	return strings.ToUpper(string(line[:end])), line[end:]
}

func isCount(rest []byte) bool {
	_, length, _ := text.PlainNumber(bytes.TrimLeft(rest, " \t\u00a0:="))
	return length > 0
}

func startsWithDelimiter(rest []byte) bool {
	rest = bytes.TrimLeft(rest, " ")
	return len(rest) > 0 && strings.IndexByte(table.Delimiters, rest[0]) >= 0 && !bytes.HasPrefix(bytes.TrimSpace(rest), []byte(":"))
}
