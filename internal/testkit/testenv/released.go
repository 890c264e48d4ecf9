package testenv

import (
	"archive/zip"
	"bytes"
	"os"
	"os/exec"
	"testing"
)

// firstRelease is the commit of the release that this one must work beside.
const firstRelease = "82266ec"

// ReleasedBinary is Binary for the first release, built from the repository's
// history. Where that is shallow or absent, it skips the test, also in CI.
func ReleasedBinary(t testing.TB, name string) string {
	t.Helper()
	Slow(t)
	dir, err := cacheDir(firstRelease)
	if err != nil {
		t.Fatal(err)
	}
	return build(t, dir, name, func() string {
		archive := exec.CommandContext(t.Context(), "git", "archive", "--format=zip", firstRelease, "go.mod", "go.sum", "cmd", "internal", "pkg")
		archive.Dir = Root(t)
		zipped, err := archive.Output()
		if err != nil {
			t.Skipf("needs git and the commit %s: %v", firstRelease, err)
		}
		source := t.TempDir()
		files, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
		if err == nil {
			err = os.CopyFS(source, files)
		}
		if err != nil {
			t.Fatal(err)
		}
		return source
	})
}
