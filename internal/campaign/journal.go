package campaign

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/myrmex-gtsp/myrmex/internal/files/keep"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
)

// plainFile does nothing to a file on a disk. It spares four system calls with which Go
// would set and clear it, and which take longer than a tiny run.
const plainFile = syscall.O_NONBLOCK

// Journal is a CSV file that gains a row as each run ends, so that a campaign
// which is killed can go on from it.
type Journal struct {
	Path string
}

// Finished returns the runs that the file has finished, if there is a file.
// With an error, it returns those that could be read.
func (j Journal) Finished() ([]Row, error) {
	content, err := j.content()
	if err != nil {
		return nil, err
	}
	return readFinished(j.Path, content)
}

func (j Journal) content() ([]byte, error) {
	content, err := os.ReadFile(j.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return content, err
}

// Replace makes the file a table of rows, whole or not at all. If that would
// lose a finished run or somebody's edit, it first makes a backup, and returns its path.
func (j Journal) Replace(rows []Row) (backup string, err error) {
	if covered, err := j.CoveredBy(rows); err != nil {
		return "", err
	} else if !covered {
		if backup, err = keep.Backup(j.Path); err != nil {
			return "", err
		}
	}
	return backup, keep.Replace(j.Path, func(w io.Writer) error { return WriteCSV(w, rows) })
}

// CoveredBy reports whether the file is just as a campaign wrote it, and has no
// finished run that rows lack.
func (j Journal) CoveredBy(rows []Row) (bool, error) {
	content, err := j.content()
	if err != nil || len(bytes.TrimSpace(content)) == 0 {
		return true, err
	}
	old, readErr := readRows(j.Path, content)
	var rewritten bytes.Buffer
	if readErr != nil || WriteCSV(&rewritten, old) != nil || !bytes.Equal(rewritten.Bytes(), migrate.CampaignTable(content, header)) {
		return false, nil
	}
	kept := map[string]Row{}
	for _, row := range rows {
		kept[row.outcomeID()] = row
	}
	for _, row := range old {
		if now := kept[row.outcomeID()]; row.reusable() && (now.Cost == nil || *now.Cost != *row.Cost || now.Error != row.Error) {
			return false, nil
		}
	}
	return true, nil
}

// Add appends a row. It opens the file each time, since a spreadsheet or an
// editor may have replaced it.
func (j Journal) Add(row Row) error {
	file, err := os.OpenFile(j.Path, os.O_WRONLY|os.O_APPEND|plainFile, 0)
	if err != nil {
		return err
	}
	return errors.Join(appendCSV(file, row), file.Close())
}
