// Package keep protects users' files from being lost to a command's output.
package keep

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Backup copies the file at path to path.bak, and returns that name. An earlier
// backup moves to path.N.bak, with the first N that is free, so none is lost.
func Backup(path string) (string, error) {
	original, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer original.Close()
	backup := path + ".bak"
	for n := 1; exists(backup); n++ {
		if older := fmt.Sprintf("%s.%d.bak", path, n); !exists(older) {
			if err := os.Rename(backup, older); err != nil {
				return "", err
			}
		}
	}
	return backup, Replace(backup, func(w io.Writer) error {
		_, err := io.Copy(w, original)
		return err
	})
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// ErrLocked says that another process holds the lock.
var ErrLocked = errors.New("another process is writing it")

// Lock reserves path, however it is spelled, until unlock is called or the
// process ends. It locks a hidden file beside path, since path itself is replaced.
func Lock(path string) (unlock func(), err error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	name := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".lock")
	for {
		lock := flock.New(name, flock.SetPermissions(0o666))
		if locked, err := lock.TryLock(); err != nil {
			return nil, err
		} else if !locked {
			return nil, ErrLocked
		}
		// The holder before us may have removed the file after we opened it.
		held, heldErr := lock.Stat()
		named, namedErr := os.Stat(name)
		if heldErr == nil && namedErr == nil && os.SameFile(held, named) {
			return func() { release(lock) }, nil
		}
		if errors.Is(namedErr, fs.ErrNotExist) {
			namedErr = nil
		}
		if err := errors.Join(heldErr, namedErr, lock.Unlock()); err != nil {
			return nil, err
		}
	}
}

// release ignores errors, since a lock file that stays behind locks nothing.
func release(lock *flock.Flock) {
	removed := os.Remove(lock.Path()) == nil
	_ = lock.Unlock()
	if !removed { // Windows removes no open file
		_ = os.Remove(lock.Path())
	}
}
