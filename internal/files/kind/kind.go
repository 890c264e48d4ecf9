// Package kind recognizes, by their content, the files that lie beside
// instances and are none: results, campaigns' tables, parameter files and maps.
package kind

import (
	"bytes"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
)

// Kind says what a file holds.
type Kind int

// The kinds of file.
const (
	// Other may be an instance. It is also what cannot be read.
	Other Kind = iota
	// Result is a tour, or what solve or check printed.
	Result
	// Campaign is a campaign's table or JSON.
	Campaign
	// Parameters is a parameter file of LKH or GLKH.
	Parameters
	// Map is a network's links with their coordinates.
	Map
)

// Of reads the start of the file at path. It leaves a pipe unread.
func Of(path string) Kind { return ofHead(headOf(path)) }

func headOf(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	src, err := text.Dialect{}.Open(context.Background(), f, path)
	if err != nil {
		return nil
	}
	return src.Head
}

// MayBeInstance reports whether the file at path looks like an instance, or like
// a part of one, even if it cannot be read without flags. It reads only the start.
func MayBeInstance(path string) bool {
	head := headOf(path)
	switch ofHead(head) {
	case Map:
		return true
	case Other:
		keys := jsonfile.TopKeys(head)
		return slices.ContainsFunc(strings.Fields("points matrix features geometry coordinates durations distances sources_to_targets x lat"), func(key string) bool { return keys[key] }) ||
			bytes.Contains(head, []byte("_SECTION")) || bytes.HasPrefix(bytes.TrimSpace(head), []byte("[")) || shape.Options{}.MayBeTable(head)
	}
	return false
}

// IsCampaignHeader reports whether h heads a campaign's table.
func IsCampaignHeader(h table.Header) bool {
	return h.Column("fingerprint") >= 0 && h.Column("cost") >= 0 || h.Column("instance") >= 0 && h.Column("gap_pct") >= 0
}

func isResultHeader(h table.Header) bool {
	return h.Column("order") == 0 && h.Column("node") == 1 && (len(h.Names) == 2 || h.Column("leg") >= 0 ||
		len(h.Names) <= 4 && h.Column("id", "cluster") >= 0)
}

func ofHead(head []byte) Kind {
	if keys := jsonfile.TopKeys(head); jsonfile.IsObject(head) {
		switch {
		case keys["job"] && keys["runs"] && !keys["cost"]:
			return Campaign
		case keys["instance"] && keys["cost"]:
			return Result
		}
		return Other
	}
	if tourfile.IsSolution(head) {
		return Result
	}
	const titleLines = 10
	lines := 0
	for line := range bytes.Lines(head) {
		switch key, _ := text.LeadingKey(line); {
		case key == "PROBLEM_FILE":
			return Parameters
		case key == "TOUR_SECTION", key == "TOUR" && bytes.Contains(line, []byte("[")):
			return Result
		case strings.HasSuffix(key, "_SECTION"):
			return Other
		case lines == 0 && key == "INSTANCE" && bytes.Contains(head, []byte("\nstopped  ")):
			return Result
		case lines >= titleLines || !bytes.ContainsAny(line, table.Delimiters): // each header below has several columns
		case table.IsHeader(line, IsCampaignHeader):
			return Campaign
		case table.IsHeader(line, isResultHeader):
			return Result
		case table.IsHeader(line, shape.IsMapHeader):
			return Map
		}
		lines++
	}
	return Other
}
