package campaign

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// BestKnown holds the best known costs of instances. The zero value holds none.
type BestKnown struct {
	byName map[string]float64
	byFile map[string]float64
}

// bestKnownColumns says where a table keeps what; file is -1 if it has no such column.
type bestKnownColumns struct{ name, cost, file int }

// ReadBestKnown reads a table whose header has "name" and "best_known", and
// perhaps "file" with paths from the table's folder; or else lines of a name
// and a cost. An instance with a blank cost has none.
func ReadBestKnown(path string) (BestKnown, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return BestKnown{}, err
	}
	return parseBestKnown(path, string(text))
}

func parseBestKnown(path, text string) (BestKnown, error) {
	table := BestKnown{byName: map[string]float64{}, byFile: map[string]float64{}}
	columns, first := bestKnownColumns{name: 0, cost: 1, file: -1}, true
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "#") {
			continue
		}
		cells := splitCells(line)
		if header, ok := findColumns(cells); first && ok {
			columns = header
		} else if err := table.add(cells, columns, filepath.Dir(path)); err != nil {
			return BestKnown{}, &format.Error{File: path, Line: i + 1, Err: err}
		}
		first = false
	}
	if len(table.byName) == 0 {
		return BestKnown{}, fmt.Errorf("%s: it lists no best-known cost", path)
	}
	return table, nil
}

func splitCells(line string) []string {
	for _, separator := range []string{"\t", ";", ",", " : "} {
		if cells := strings.Split(line, separator); len(cells) > 1 {
			for i, cell := range cells {
				cells[i] = strings.Trim(cell, " \"\r")
			}
			return cells
		}
	}
	return strings.Fields(line)
}

func findColumns(cells []string) (bestKnownColumns, bool) {
	find := func(titles ...string) int {
		for _, title := range titles {
			if at := slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, title) }); at >= 0 {
				return at
			}
		}
		return -1
	}
	columns := bestKnownColumns{
		name: find("name", "instance", "file"),
		cost: find("best_known", "best-known", "best known", "best", "optimum", "cost"),
		file: find("file"),
	}
	return columns, columns.name >= 0 && columns.cost >= 0
}

func (b BestKnown) add(cells []string, columns bestKnownColumns, folder string) error {
	if len(cells) <= max(columns.name, columns.cost) {
		return errors.New("expected a name and a best-known cost")
	}
	text := cells[columns.cost]
	if text == "" || text == "-" {
		return nil
	}
	cost, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(cost) || math.IsInf(cost, 0) {
		return fmt.Errorf("%.40q is not a cost; give a name and a cost on each line, or a header with name and best_known", text)
	}
	b.byName[cells[columns.name]] = cost
	if columns.file >= 0 && columns.file < len(cells) {
		file := cells[columns.file]
		if !filepath.IsAbs(file) {
			file = filepath.Join(folder, file)
		}
		b.byFile[absolute(file)] = cost
	}
	return nil
}

// Of returns the best known cost of the instance in path, or nil. It goes by
// the path, then by the file's name, then by the name that the file declares.
func (b BestKnown) Of(path, declared string) *float64 {
	if cost, ok := b.byFile[absolute(path)]; ok {
		return &cost
	}
	for _, name := range []string{filepath.Base(path), format.Stem(path), declared} {
		if cost, ok := b.byName[name]; ok {
			return &cost
		}
	}
	return nil
}
