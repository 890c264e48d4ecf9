// Package atomicfile replaces files so that a reader, or a crash, finds either
// the old content or the new and never a part.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Check reports whether Write could create path now, and leaves nothing behind.
func Check(path string) error {
	if isStream(path) {
		return nil
	}
	draft, err := createDraft(resolve(path))
	if err != nil {
		return describe(path, err)
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

// Write replaces path with what fill writes. It follows a symbolic link, keeps
// the permissions of an existing file, and writes straight into a pipe or device.
func Write(path string, fill func(io.Writer) error) error {
	if isStream(path) {
		return describe(path, writeStream(path, fill))
	}
	return describe(path, replace(resolve(path), fill))
}

func replace(path string, fill func(io.Writer) error) error {
	draft, err := createDraft(path)
	if err != nil {
		return err
	}
	if err = writeBuffered(draft, fill); err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first failure is the one to report
	}
	return err
}

func writeStream(path string, fill func(io.Writer) error) error {
	stream, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(writeBuffered(stream, fill), stream.Close())
}

func writeBuffered(w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// createDraft makes a hidden file beside path, since a rename is atomic only
// within one file system.
func createDraft(path string) (*os.File, error) {
	mode := fs.FileMode(0o666)
	switch existing, err := os.Stat(path); {
	case err == nil && existing.IsDir():
		return nil, errors.New("it is a folder")
	case err == nil:
		mode = existing.Mode().Perm()
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	name := filepath.Join(filepath.Dir(path), ".myrmex-"+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// describe names the user's file in place of the draft.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
