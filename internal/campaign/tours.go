package campaign

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Tours is a folder with a tour file for each run. No run replaces another's
// file, so the rows in a table's backups keep their tours.
type Tours struct {
	Folder string
	// inRows is Folder as rows spell it.
	inRows string
}

// ToursBeside returns the folder that belongs to a table: rows.tours for
// rows.csv. Its rows give paths from the table's folder.
func ToursBeside(table string) Tours {
	folder := strings.TrimSuffix(table, filepath.Ext(table)) + ".tours"
	return Tours{folder, filepath.Base(folder)}
}

// ToursIn returns a folder that belongs to no table. Rows give its whole path.
func ToursIn(folder string) Tours { return Tours{folder, folder} }

// Keep verifies and saves the tour of a run that has ended, and returns the value of row.Tour.
func (t Tours) Keep(row Row, in *gtsp.Instance, tour gtsp.Tour) (string, error) {
	result, err := (&format.File{Name: row.Instance, Instance: in}).Result(tour)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(t.Folder, 0o777); err != nil {
		return "", err
	}
	result.Seed = row.Seed
	// Waiting for the disk would make a campaign of tiny runs many times slower.
	const worthSyncing = 0.5 // seconds of search
	if err := writeTour(filepath.Join(t.Folder, tourName(row)), result, row.Seconds >= worthSyncing); err != nil {
		return "", err
	}
	return t.pathInRow(row), nil
}

// Relink points rows at their files, where the folder has them. A spreadsheet
// may have garbled or dropped the column, or the folder may have been renamed with its table.
func (t Tours) Relink(rows []Row) {
	for i, row := range rows {
		if t.Folder == "" || !row.Finished() {
			continue
		}
		if _, err := os.Stat(filepath.Join(t.Folder, tourName(row))); err == nil {
			rows[i].Tour = t.pathInRow(row)
		}
	}
}

func (t Tours) pathInRow(row Row) string {
	return filepath.ToSlash(filepath.Join(t.inRows, tourName(row)))
}

func tourName(row Row) string {
	const randomDigits = 12 // with which a job's id ends
	return fmt.Sprintf("%.50s-seed%d-%s.tour", text.Stem(row.File), row.Seed, row.Job[max(0, len(row.Job)-randomDigits):])
}

func writeTour(path string, result format.Result, sync bool) error {
	if sync {
		return result.WriteFile(path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|plainFile, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(result.Write(file, ".tour"), file.Close())
}
