package keep

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Replace gives the file at path the content that write writes, or leaves it
// as it was. It follows a symbolic link and keeps the file's permissions.
func Replace(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return &text.Error{File: path, Err: text.WithoutPath(err)}
	}
	return nil
}

func replace(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, absent := os.Stat(path)
	if absent == nil && !old.Mode().IsRegular() {
		return errors.New("is not a regular file")
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".myrmex-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if absent == nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	err = cmp.Or(write(f), f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name()) // the first error is the one that matters
	}
	return err
}
