package text

import (
	"bytes"
	"regexp"
)

const (
	asTable = "write its points as a table of x,y, or its lines as x1,y1,x2,y2"
	dxf     = "a DXF drawing: " + asTable
)

// foreignKinds are the files that people bring and we do not read. Each begins
// with its magic, and then matches its pattern, if it has one.
var foreignKinds = [...]struct{ magic, pattern, kind string }{
	{"PK\x03\x04", "", "a workbook or another zip archive: save the sheet as CSV, or unpack it"},
	{"\xd0\xcf\x11\xe0", "", "an Excel workbook: save the sheet as CSV"},
	{"BZh91AY", "", "packed with bzip2: unpack it, or use gzip"},
	{"\xfd7zXZ", "", "packed with xz: unpack it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "", "packed with zstd: unpack it, or use gzip"},
	{"\x1f\x8b", "", "gzip within gzip: unpack it once"},
	{"\x93NUMPY", "", "NumPy's binary format: write it with numpy.savetxt"},
	{"AutoCAD Binary DXF", "", dxf},
	{"0", `^\s*0\s*\n\s*SECTION`, dxf},
	{"999", `\n\s*0\s*\n\s*SECTION`, dxf},
	{"<", `(?i)<html`, "a web page: download the raw file, or save its table as CSV"},
	{"<", `<svg`, "an SVG drawing: " + asTable},
	{"<", `<(gpx|kml)`, "GPX or KML: convert it to GeoJSON, or to a table of lat,lon"},
	{"<", `<Workbook`, "an Excel workbook: save the sheet as CSV"},
	{"<?xml", "", "XML: " + asTable},
}

// foreignKind says what a file is that none of our readers could read, or returns "".
func foreignKind(head []byte) string {
	for _, known := range foreignKinds {
		if bytes.HasPrefix(bytes.TrimSpace(head), []byte(known.magic)) && regexp.MustCompile(known.pattern).Match(head) {
			return known.kind
		}
	}
	const harmless = "\t\n\v\f\r\x1a\x1b"
	controls := 0
	sample := head[:min(len(head), 512)]
	for _, c := range sample {
		if c < ' ' && bytes.IndexByte([]byte(harmless), c) < 0 {
			controls++
		}
	}
	if bytes.IndexByte(head, 0) >= 0 || 20*controls > len(sample) {
		return "a binary file, and only text formats are read; if it is UTF-16 without a mark, add --encoding utf-16le or utf-16be"
	}
	return ""
}

// NameGCode replaces a reader's fault if the file is G-code, which has no magic.
func (s *Source) NameGCode(head []byte) {
	if s.fault != nil && regexp.MustCompile(`(?im)^\s*(N\d+ *)?(G\d+ *)*G0?[0-3] *(F[\d.]+ *)?[XYZ] *-?[\d.]|^M48\s*$`).Match(head) {
		s.fault = s.Errorf(0, "this is G-code or a drill file: %s", asTable)
	}
}
