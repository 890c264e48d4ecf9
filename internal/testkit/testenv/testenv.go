// Package testenv gives tests what they need from outside their own process:
// benchmark data, a browser, and this module's programs.
//
// A test whose need is not met is skipped with the reason. If
// MYRMEX_TEST_STRICT is set, as it is in CI, it fails instead. Under -short all
// such tests are skipped, which leaves those that the race detector can see into.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Data returns the path of a file or folder in the benchmark data, which the
// variable MYRMEX_DATA names by an absolute path.
func Data(t testing.TB, elem ...string) string {
	t.Helper()
	Slow(t)
	dir := os.Getenv("MYRMEX_DATA")
	if dir == "" {
		missing(t, "the benchmark data: set MYRMEX_DATA to its folder")
	}
	path := filepath.Join(append([]string{dir}, elem...)...)
	if _, err := os.Stat(path); err != nil {
		missing(t, "a part of MYRMEX_DATA: "+err.Error())
	}
	return path
}

// Chromium returns the path of the browser's executable.
func Chromium(t testing.TB) string {
	t.Helper()
	return Program(t, "chromium", "chromium-browser")
}

// Program returns the path of a program that has one of the names.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	Slow(t)
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing(t, names[0]+" on the PATH")
	return ""
}

// Slow skips the test under -short.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("left out by -short")
	}
}

func missing(t testing.TB, need string) {
	t.Helper()
	if os.Getenv("MYRMEX_TEST_STRICT") != "" {
		t.Fatal("needs " + need)
	}
	t.Skip("needs " + need)
}
