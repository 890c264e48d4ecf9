package format

import (
	"bytes"
	"strings"
)

// readDetected reads the format that the first telling line belongs to.
func readDetected(src *source) (*draft, error) {
	if isJSONObject(src.head) {
		return readJSON(src)
	}
	keyed := false
	for line := range bytes.Lines(src.head) {
		key, value := leadingKey(line)
		switch {
		case bytes.HasPrefix(value, []byte("#")):
		case (key == "NAME" || key == "COMMENT" || key == "TYPE") && !startsWithDelimiter(value):
			keyed = true
		case isHeader(line, header.hasCoordinates):
			return readCSV(src)
		case (key == "N" || key == "M") && isCount(value):
			return readSimple(src, "")
		case key == "DIMENSION" && isCount(value) || strings.HasSuffix(key, "_SECTION") || strings.HasPrefix(key, "EDGE_WEIGHT_"):
			return readTSPLIB(src)
		}
	}
	if _, found := findHeader(src.head, header.hasKnownColumn); found {
		return readCSV(src)
	}
	if keyed || len(bytes.TrimSpace(src.head)) == 0 {
		return readTSPLIB(src)
	}
	return nil, src.errorf(1, "unknown format: expected TSPLIB keywords, N: and M:, a JSON object, or a CSV header such as cluster,x,y")
}

func isJSONObject(head []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) }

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
	_, length, _ := plainNumber(bytes.TrimLeft(rest, " \t\u00a0:="))
	return length > 0
}

func startsWithDelimiter(rest []byte) bool {
	rest = bytes.TrimLeft(rest, " ")
	return len(rest) > 0 && strings.IndexByte(delimiters, rest[0]) >= 0 && !bytes.HasPrefix(bytes.TrimSpace(rest), []byte(":"))
}
