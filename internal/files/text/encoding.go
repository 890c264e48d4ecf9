package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// fromWindows keeps what is UTF-8, since a file may have passed through two editors.
func fromWindows(raw string) string {
	var text []rune
	for i, r := range raw {
		if r == utf8.RuneError && !strings.HasPrefix(raw[i:], string(r)) {
			r = charmap.Windows1252.DecodeByte(raw[i])
		}
		text = append(text, r)
	}
	return string(text)
}

// wideEncoding recognizes UTF-16 and UTF-32 by their mark, or UTF-16 by the
// zero bytes of its first characters.
func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")) || spacedByZeros(head, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")) || spacedByZeros(head, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// spacedByZeros reports whether most of the first pairs of bytes have their
// only zero at the given place.
func spacedByZeros(head []byte, place int) bool {
	pairs, matches := min(len(head)/2, 64), 0
	for i := range pairs {
		if head[2*i+place] == 0 && head[2*i+1-place] != 0 {
			matches++
		}
	}
	return 4*matches > 3*pairs
}

// binaryKind returns the rest of a sentence about a binary file, or "" for text.
func binaryKind(head []byte) string {
	for _, known := range [...]struct{ magic, kind string }{
		{"PK\x03\x04", " (a zip archive or a workbook): unpack it, or save it as CSV"},
		{"\xd0\xcf\x11\xe0", " (an Excel workbook): save it as CSV"},
		{"BZh91AY", " (bzip2): unpack it, or use gzip"},
		{"\xfd7zXZ", " (xz): unpack it, or use gzip"},
		{"\x28\xb5\x2f\xfd", " (zstd): unpack it, or use gzip"},
		{"\x1f\x8b", " (gzip within gzip): unpack it once"},
	} {
		if bytes.HasPrefix(head, []byte(known.magic)) {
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
		return ", and only text formats are read"
	}
	return ""
}

// UTF8 is Source.Decode without the warning.
func UTF8(raw string) string {
	if utf8.ValidString(raw) {
		return raw
	}
	return fromWindows(raw)
}
