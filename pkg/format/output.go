package format

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// WriteFile writes r as .tour, .json or .csv, by the ending of path. The file
// appears whole or not at all.
func (r Result) WriteFile(path string) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	return WriteAtomically(path, func(w io.Writer) error { return write(r, w) })
}

// CheckOutput reports why Result.WriteFile would fail on path, as far as that
// can be known before there is a result. It leaves no file behind.
func CheckOutput(path string) error {
	if _, err := writerFor(path); err != nil {
		return err
	}
	f, _, err := createBeside(path)
	if err != nil {
		return &Error{File: path, Err: text.WithoutPath(err)}
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func writerFor(path string) (func(Result, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".tour":
		return Result.WriteTour, nil
	case ".json":
		return Result.WriteJSON, nil
	case ".csv":
		return Result.WriteCSV, nil
	}
	return nil, &Error{File: path, Err: errors.New("the name of an output file must end in .tour, .json or .csv")}
}

// WriteAtomically replaces the file at path with what write writes, or leaves
// it as it was. It follows a symbolic link and keeps the file's permissions.
func WriteAtomically(path string, write func(io.Writer) error) error {
	f, target, err := createBeside(path)
	if err != nil {
		return &Error{File: path, Err: text.WithoutPath(err)}
	}
	if err = cmp.Or(write(f), f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), target)
	}
	if err != nil {
		_ = os.Remove(f.Name()) // the first error is the one that matters
		return &Error{File: path, Err: text.WithoutPath(err)}
	}
	return nil
}

// createBeside creates a temporary file that can be renamed to target, which
// is path with its links resolved.
func createBeside(path string) (f *os.File, target string, err error) {
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	old, absent := os.Stat(target)
	if absent == nil && !old.Mode().IsRegular() {
		return nil, "", errors.New("is not a regular file")
	}
	f, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".myrmex-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && absent == nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return f, target, err
}
