package format_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func input(name string) string {
	return string(must(os.ReadFile(filepath.Join("testdata", "inputs", name))))
}

// rowsOf returns the rows of a TSV file, each by column name.
func rowsOf(path string) (rows []map[string]string) {
	r := csv.NewReader(bytes.NewReader(must(os.ReadFile(path))))
	r.Comma = '\t'
	records := must(r.ReadAll())
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func read(text string) (*format.File, error) {
	return format.Read(strings.NewReader(text), "f", format.Options{})
}

func mustRead(t *testing.T, text string) *format.File {
	t.Helper()
	f, err := read(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// edit replaces every old with its new, in turn, and insists that each is there.
func edit(text string, oldNew ...string) string {
	for i := 0; i < len(oldNew); i += 2 {
		if !strings.Contains(text, oldNew[i]) {
			panic("nothing to replace: " + oldNew[i])
		}
		text = strings.ReplaceAll(text, oldNew[i], oldNew[i+1])
	}
	return text
}

func gzipped(text string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return b.String()
}

func sameInstance(a, b *format.File) bool {
	return bytes.Equal(must(a.Instance.MarshalBinary()), must(b.Instance.MarshalBinary()))
}

// wantError checks that err names a file, and that its text matches pattern.
func wantError(t *testing.T, err error, pattern string) {
	t.Helper()
	_, public := errors.AsType[*format.Error](err)
	_, internal := errors.AsType[*text.Error](err) // of a tour that is checked
	if !public && !internal || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		t.Errorf("got the error %v, want one that matches %q", err, pattern)
	}
}

// wantSame checks that each variant gives the instance and labels of clean.
func wantSame(t *testing.T, clean string, variants map[string]string) {
	t.Helper()
	want := mustRead(t, clean)
	for name, text := range variants {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, text)
			if !sameInstance(got, want) {
				t.Error("the instance differs from the clean file's")
			}
			if labels(got) != labels(want) {
				t.Errorf("the labels are %s, want %s", labels(got), labels(want))
			}
		})
	}
}

func labels(f *format.File) string {
	return strings.Join(f.NodeLabels, "|") + " in " + strings.Join(f.ClusterLabels, "|")
}

// wantRefused checks that each text is refused with a message that matches its key.
func wantRefused(t *testing.T, texts map[string]string) {
	t.Helper()
	for pattern, text := range texts {
		_, err := read(text)
		wantError(t, err, pattern)
	}
}

func withColumns(assignments ...string) format.Options { return format.Options{Columns: assignments} }

func writtenTour(content string) (*tourfile.Tour, error) {
	return text.Read(context.Background(), text.Dialect{}, strings.NewReader(content), "f", tourfile.Read)
}

// numbersOf returns a tour's numbers, without an instance.
func numbersOf(content string) (gtsp.Tour, error) {
	tour, err := writtenTour(content)
	if err != nil {
		return nil, err
	} else if tour.Nodes == nil {
		return nil, errors.New("the tour has ids, but no node numbers")
	}
	return tour.Nodes, nil
}

func numbersIn(path string) (gtsp.Tour, error) { return numbersOf(string(must(os.ReadFile(path)))) }

func named(f *format.File) tourfile.Named {
	return tourfile.Named{Instance: f.Instance, NodeLabels: f.NodeLabels, ClusterLabels: f.ClusterLabels}
}

func readWith(text string, o format.Options) (*format.File, error) {
	return format.Read(strings.NewReader(text), "f", o)
}

func wantWarnings(t *testing.T, warnings []string, pattern string) {
	t.Helper()
	if got := strings.Join(warnings, "\n"); !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("the warnings are %q, want %q", got, pattern)
	}
}

func wantCost(t *testing.T, f *format.File, want float64, tour ...int) {
	t.Helper()
	if got, err := f.Instance.Cost(tour); err != nil || math.Abs(got-want) > 1e-5 {
		t.Errorf("the cost is %v (%v), want %v", got, err, want)
	}
}
