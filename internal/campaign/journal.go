package campaign

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// Journal is a CSV file that gains a row as each run ends, so that a campaign
// which is killed can go on from it.
type Journal struct {
	path     string
	previous []byte
	finished map[string]Row
	file     *os.File
}

// OpenJournal reads what an earlier campaign left at path, if anything, and
// changes nothing yet.
func OpenJournal(path string) (*Journal, error) {
	previous, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return &Journal{path: path, previous: previous, finished: readFinished(previous)}, nil
}

// Finished returns the runs that the earlier campaign finished, by fingerprint.
func (j *Journal) Finished() map[string]Row { return j.finished }

// BackUp copies the earlier file aside if it has finished runs that are not
// among rows, and returns the copy's path, or "" if none was needed.
func (j *Journal) BackUp(rows []Row) (string, error) {
	kept := map[string]bool{}
	for _, row := range rows {
		if _, ok := j.finished[row.Fingerprint]; ok {
			kept[row.Fingerprint] = true
		}
	}
	if len(kept) == len(j.finished) {
		return "", nil
	}
	backup := j.path + ".bak"
	return backup, format.WriteAtomically(backup, func(w io.Writer) error {
		_, err := w.Write(j.previous)
		return err
	})
}

// Begin replaces the file with rows, and readies it for Add.
func (j *Journal) Begin(rows []Row) (err error) {
	if err := Save(j.path, rows); err != nil {
		return err
	}
	j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// Add appends a row.
func (j *Journal) Add(row Row) error { return appendCSV(j.file, row) }

// Close ends what Begin began.
func (j *Journal) Close() error { return j.file.Close() }

// Save replaces the file at path with a table of rows, whole or not at all.
func Save(path string, rows []Row) error {
	return format.WriteAtomically(path, func(w io.Writer) error { return WriteCSV(w, rows) })
}
