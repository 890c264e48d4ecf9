package testenv

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

// keepBuilds is how long the programs of an unused state of the source stay cached.
const keepBuilds = time.Hour

var (
	building sync.Mutex
	root     = sync.OnceValues(findRoot)
	binDir   = sync.OnceValues(makeBinDir)
)

// Root returns the folder that holds the module's go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := root()
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// Binary returns the path of "myrmex", "coordinator" or "worker", built from
// the current source. All three lie in one folder, and all test packages share
// them until the source changes.
func Binary(t testing.TB, name string) string {
	t.Helper()
	Slow(t)
	dir, err := binDir()
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, name)
	if runtime.GOOS == "windows" {
		path += ".exe"
	}

	building.Lock()
	defer building.Unlock()
	if _, err := os.Stat(path); err == nil {
		return path
	}
	// Another test process may be building or running the same file.
	draft := fmt.Sprintf("%s.%d", path, os.Getpid())
	// With a commit's stamp, programs of one source could claim different releases.
	compile := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-w", "-buildvcs=false", "-o", draft, "./cmd/"+name)
	compile.Dir = Root(t)
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("building %s: %v\n%s", name, err, out)
	}
	if err := os.Rename(draft, path); err != nil {
		t.Fatal(err)
	}
	return path
}

func findRoot() (string, error) {
	out, err := exec.CommandContext(context.Background(), "go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("finding the module: %w", err)
	}
	return filepath.Dir(strings.TrimSpace(string(out))), nil
}

// makeBinDir returns the cache folder for the current source, and sweeps stale ones.
func makeBinDir() (string, error) {
	digest, err := sourceDigest()
	if err != nil {
		return "", err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	cache = filepath.Join(cache, "myrmex-test")
	dir := filepath.Join(cache, digest)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	if err := os.Chtimes(dir, time.Time{}, time.Now()); err != nil {
		return "", err
	}
	entries, err := os.ReadDir(cache)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > keepBuilds {
			_ = os.RemoveAll(filepath.Join(cache, entry.Name())) // a later run tries again
		}
	}
	return dir, err
}

// sourceDigest hashes all that goes into the programs. Reading those files also
// tells go test that a cached result depends on them.
func sourceDigest() (string, error) {
	dir, err := root()
	if err != nil {
		return "", err
	}
	source := os.DirFS(dir)
	hash := sha256.New()
	fmt.Fprintln(hash, runtime.Version(), runtime.GOARCH, os.Getenv("GOFLAGS"), os.Getenv("CGO_ENABLED"))
	add := func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, "_test.go") {
			return err
		}
		content, err := fs.ReadFile(source, path)
		fmt.Fprintln(hash, path, len(content))
		hash.Write(content)
		return err
	}
	for _, top := range []string{"go.mod", "cmd", "internal", "pkg"} {
		if err := fs.WalkDir(source, top, add); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:12]), nil
}
