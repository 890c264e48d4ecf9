package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestSplitterReadsWhatEncodingCSVWrites(t *testing.T) {
	field := rapid.StringMatching(`[a é",;\t\n5]{0,6}`)
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(field, 2, 5), 1, 5).Draw(t, "rows")
		delimiter := rapid.SampledFrom([]byte(Delimiters)).Draw(t, "delimiter")
		var b strings.Builder
		w := csv.NewWriter(&b)
		w.Comma, w.UseCRLF = rune(delimiter), rapid.Bool().Draw(t, "CRLF")
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		s := splitter{r: bufio.NewReaderSize(strings.NewReader(b.String()), 16), delimiter: delimiter}
		for _, want := range rows {
			if got, err := s.next(); !slices.Equal(got, want) {
				t.Fatalf("got %q (%v), want %q", got, err, want)
			}
		}
		if _, err := s.next(); !errors.Is(err, io.EOF) || s.lines != strings.Count(b.String(), "\n") {
			t.Fatalf("after %d lines came %v", s.lines, err)
		}
	})
}

func TestSloppyRows(t *testing.T) {
	for _, c := range []struct {
		line      string
		delimiter byte
		want      []string
	}{
		{`5" bolt,"a "b" c",d`, ',', []string{`5" bolt`, `a "b" c`, "d"}},
		{` "a" , "b" `, ',', []string{"a", "b"}},
		{`"open,b`, ',', []string{"open,b"}},
		{"  1 \t 2  \"a b\" 3", Blanks, []string{"1", "2", "a b", "3"}},
		{strings.Repeat(",", MaxColumns), ',', nil},
	} {
		if got := Split([]byte(c.line), c.delimiter); !slices.Equal(got, c.want) {
			t.Errorf("%.30q gives %q", c.line, got)
		}
	}
}
