package format_test

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

func TestEveryFormatInEveryEncoding(t *testing.T) {
	for _, clean := range []string{triangle, input("simple-ids.txt"), picks, jsonPoints} {
		in := func(e encoding.Encoding) string { return must(e.NewEncoder().String(edit(clean, "\n", "\r\n"))) }
		wantSame(t, clean, map[string]string{
			"UTF-8 with a mark":  in(unicode.UTF8BOM),
			"UTF-16":             in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
			"UTF-16, big-endian": in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
			"carriage returns":   edit(clean, "\n", "\r"),
			"doubled returns":    edit(clean, "\n", "\r\r\n"),
			"blank lines first":  "\n \n" + clean,
			"gzip":               gzipped(clean),
			"gzip of UTF-16":     gzipped(in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))),
			"gzip in two parts":  gzipped(clean[:20]) + gzipped(clean[20:]),
		})
	}
}

func TestInputMayArriveInAnyPieces(t *testing.T) {
	for _, text := range []string{matrixText(120, "%d.25"), jsonMatrixText(120), csvText(3000), pointsText(3000)} {
		f := must(format.Read(iotest.OneByteReader(strings.NewReader(text)), "f", format.Options{}))
		if !sameInstance(f, mustRead(t, text)) {
			t.Errorf("%.20q differs when read byte by byte", text)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	packed := gzipped(pointsText(5000))
	wantRefused(t, map[string]string{
		`^f: the file is empty`: "\ufeff \n",
		`binary file, and only`: "\x11\x00\x00\x00\x04\x00\x00\x00\x01\x00\x00\x00",
		`workbook`:              "PK\x03\x04\x14\x00",
		`gzip within gzip`:      gzipped(packed),
		`gzip data is damaged`:  "\x1f\x8bnonsense here",
		`cut short`:             packed[:len(packed)-100],
		`gzip.*checksum`:        packed[:len(packed)-8] + "\x00\x00\x00\x00" + packed[len(packed)-4:],
		`a web page`:            "<html></html>",
	})

	_, err := format.ReadFile("testdata/none", format.Options{})
	wantError(t, err, "^testdata/none: ")
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v does not wrap fs.ErrNotExist", err)
	}
	_, err = format.ReadFile("testdata", format.Options{})
	wantError(t, err, "^testdata: ")
	_, err = format.Read(strings.NewReader(triangle), "f", format.Options{Format: "xml"})
	wantError(t, err, `unknown format "xml"`)

	// The rows so far would make a valid instance.
	_, err = format.Read(io.MultiReader(strings.NewReader(csvText(3000)), iotest.ErrReader(io.ErrClosedPipe)), "f", format.Options{})
	wantError(t, err, "closed pipe")
}

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	testenv.Slow(t)
	for _, c := range []struct{ start, filler, want string }{
		{"", " ", "unpacked size"},
		{"NAME: x\n", "COMMENT: " + strings.Repeat("x", 10_000) + "\n", "unpacked size"},
		{"DIMENSION: 30000\nEDGE_WEIGHT_SECTION\n", "\n", "unpacked size"},
		{"DIMENSION: 3\nEDGE_WEIGHT_SECTION\n", "0 ", "more than the 9 weights"},
		{"DIMENSION: 3\nEDGE_WEIGHT_SECTION\n", "1", "expected a weight"},
		{"DIMENSION: 3\nGTSP_SET_SECTION\n", "1 1 -1\n", "GTSP_SET_SECTION lists more"},
		{"DIMENSION: 3\n", "DIMENSION: 3\n", "more than 10000 keywords"},
		{"", "N: 3\n", "more than 10000 keywords"},
		{"set,x,y\n", "a", "longer than the limit of 16 MiB"},
		{"set,x,y\n", ",", "longer than the limit of 16 MiB"},
		{"set,x,y\n", "\"\n\",", "longer than the limit"},
		{"", ",", "longer than the limit of 16 MiB"},
		{"", "0,0,0\n", "more rows than the 3 columns"},
		{"from,to,cost\n", "a,b,1\n", "rows for each pair"},
		{"DIMENSION: 3\nEDGE_DATA_SECTION\n", "1 2 3\n", "rows for each pair"},
		{`[{"a": `, "[", "max depth"},
		{`{"features": [{"properties": `, `{"a":`, "max depth"},
		{`{"points": [[`, "0,", "unpacked size"},
		{`{"precedence": [[`, "1,", "more entries in all"},
		{`{"sources": [`, "{},", "unpacked size"},
		{`{"matrix": [[`, "0,", "unpacked size"},
		{`{"comment": [`, `"` + strings.Repeat("x", 200) + `",`, "unpacked size"},
	} {
		_, err := format.Read(io.MultiReader(strings.NewReader(c.start), &endless{text: strings.Repeat(c.filler, 1000)}), "f", format.Options{})
		wantError(t, err, c.want)
	}
}

// cancelling ends a context when it is read.
type cancelling func()

func (c cancelling) Read([]byte) (int, error) {
	c()
	return 0, io.EOF
}

func TestReadingEndsWithItsContext(t *testing.T) {
	for start, filler := range map[string]string{"set,x,y\n": "a,0,0\n", "[": `{"x": 0, "y": 0},`, "DIMENSION: 30000\nEDGE_WEIGHT_SECTION\n": "1 "} {
		ctx, cancel := context.WithCancel(t.Context())
		r := io.MultiReader(strings.NewReader(start+strings.Repeat(filler, 50_000)), cancelling(cancel), &endless{text: filler})
		if _, err := format.Read(r, "f", format.Options{Context: ctx}); !errors.Is(err, context.Canceled) {
			t.Errorf("%q gives %v", start, err)
		}
	}
}

func TestAClaimedSizeAllocatesNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantRefused(t, map[string]string{
		`line 3: .*3 weights where 900000000`:   "DIMENSION: 30000\nEDGE_WEIGHT_SECTION\n0 0.5 2",
		`line 1: DIMENSION .* 30000 for a matr`: "DIMENSION: 30001\nEDGE_WEIGHT_SECTION\n0 1 2",
		`3 nodes, but DIMENSION is 10000000`:    edit(triangle, ": 3", ": 10000000", ": 2", ": 10000000"),
		`1 rows for its 20000 columns`:          `{"matrix": [[` + strings.Repeat("0,", 19999) + "0]]}",
	})
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > 16<<20 {
		t.Errorf("allocated %d MiB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}
