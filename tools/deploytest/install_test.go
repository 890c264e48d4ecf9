package deploytest

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

// systemPython is the one for which Debian installs its packages.
const systemPython = "/usr/bin/python3"

// The best tour of testdata/square.gtsp takes the inner corners.
var square = result{Cost: 40, Tour: []int{1, 3, 5, 7}}

func TestRelease(t *testing.T) {
	need(t, "tar", "--version")
	dist := t.TempDir()
	run(t, command("..", "go", "run", "./release", "-version", testVersion, "-output", dist, "-platforms", "host"))

	folder := fmt.Sprintf("myrmex_%s_%s_%s", testVersion, runtime.GOOS, runtime.GOARCH)
	archive, err := os.ReadFile(filepath.Join(dist, folder+".tar.gz"))
	check(t, err)
	checksums, err := os.ReadFile(filepath.Join(dist, "checksums.txt"))
	check(t, err)
	if want := fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(archive), folder); !strings.Contains(string(checksums), want) {
		t.Errorf("checksums.txt holds %q, want %q", checksums, want)
	}

	run(t, command(dist, "tar", "-xzf", folder+".tar.gz"))
	for _, program := range []string{"myrmex", "coordinator", "worker"} {
		checkVersion(t, filepath.Join(dist, folder, program))
	}
	checkSolves(t, filepath.Join(dist, folder, "myrmex"))
	notices, err := os.ReadFile(filepath.Join(dist, folder, "THIRD_PARTY_NOTICES"))
	check(t, err)
	if !strings.Contains(string(notices), natsModule+": LICENSE") {
		t.Error("the notices lack the licence of the NATS server")
	}

	t.Run("wheel", func(t *testing.T) {
		need(t, systemPython, "-c", "import ensurepip, numpy, pandas")
		wheels, err := filepath.Glob(filepath.Join(dist, "myrmex_gtsp-*.whl"))
		if len(wheels) != 1 {
			t.Fatalf("the wheels are %q: %v", wheels, err)
		}
		dir := t.TempDir()
		check(t, os.CopyFS(dir, os.DirFS(filepath.Join(checkout(t).Root, "python", "tests"))))
		// The system's packages give the tests NumPy and pandas.
		run(t, command(dir, systemPython, "-m", "venv", "--system-site-packages", "venv"))
		python := filepath.Join(dir, "venv", "bin", "python")
		run(t, command(dir, python, "-m", "pip", "install", "--no-index", "--disable-pip-version-check", wheels[0]))
		tests := command(dir, python, "-m", "unittest")
		tests.Env = []string{"MYRMEX_TEST_PROGRAMS=" + filepath.Join(dist, folder)}
		run(t, tests)
	})
}

func TestFromGit(t *testing.T) {
	need(t, "git", "--version")
	env := publish(t)
	goIn := func(t *testing.T, dir string, args ...string) string {
		t.Helper()
		cmd := command(dir, append([]string{"go"}, args...)...)
		cmd.Env = slices.Concat(env, []string{"GOBIN=" + dir})
		return run(t, cmd)
	}

	t.Run("go install", func(t *testing.T) {
		dir := t.TempDir()
		goIn(t, dir, "install", ship.Module+"/cmd/myrmex@"+testVersion)
		checkVersion(t, filepath.Join(dir, "myrmex"))
		checkSolves(t, filepath.Join(dir, "myrmex"))
	})

	t.Run("import", func(t *testing.T) {
		dir := t.TempDir()
		check(t, os.CopyFS(dir, os.DirFS("testdata")))
		goIn(t, dir, "mod", "init", "example.com/user")
		goIn(t, dir, "get", ship.Module+"/pkg/format@"+testVersion, ship.Module+"/pkg/island@"+testVersion)
		if got := goIn(t, dir, "run", "./importer", "square.gtsp"); got != fmt.Sprint(square.Cost) {
			t.Errorf("the library found the cost %s, want %v", got, square.Cost)
		}
	})

	t.Run("import the root package alone", func(t *testing.T) {
		dir := t.TempDir()
		check(t, os.CopyFS(dir, os.DirFS("testdata/caller")))
		goIn(t, dir, "mod", "init", "example.com/user")
		goIn(t, dir, "get", ship.Module+"@"+testVersion)
		if got := goIn(t, dir, "run", "."); got != "1.2 [0 1 3]" {
			t.Errorf("myrmex.Solve gave %s", got)
		}
	})
}

func TestPipFromGit(t *testing.T) {
	need(t, "git", "--version")
	need(t, systemPython, "-c", "import ensurepip")
	repository, env := commitCheckout(t)
	dir := t.TempDir()
	run(t, command(dir, systemPython, "-m", "venv", "venv"))
	python := filepath.Join(dir, "venv", "bin", "python")
	install := command(dir, python, "-m", "pip", "install", "--no-index", "--no-cache-dir", "--disable-pip-version-check", "git+file://"+repository)
	install.Env = slices.Concat(env, []string{"GOPROXY=off"})
	run(t, install)

	const program = `import importlib.metadata, myrmex
print(importlib.metadata.distribution("myrmex-gtsp").name, myrmex.solve(points=[(0, 0), (3, 0), (3, 4)]).cost)`
	if got := run(t, command(dir, python, "-c", program)); got != "myrmex-gtsp 12.0" {
		t.Errorf("got %q", got)
	}
	checkVersion(t, filepath.Join(dir, "venv", "bin", "myrmex"))
}

// commitCheckout tags a copy of the work tree in a git repository of its own. It
// returns that, and an environment in which git ignores the user's settings.
func commitCheckout(t *testing.T) (repository string, env []string) {
	root, repository := checkout(t).Root, t.TempDir()
	env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file")
	for _, args := range [][]string{
		{"init", "--quiet"},
		{"--work-tree", root, "add", "--all"},
		{"-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--message", "Release"},
		{"tag", testVersion},
	} {
		git := command(repository, append([]string{"git"}, args...)...)
		git.Env = env
		run(t, git)
	}
	return repository, env
}

// publish returns an environment in which go takes the module from a commit of
// the work tree, its dependencies from this machine's download cache, and
// nothing from the network.
func publish(t *testing.T) []string {
	root := checkout(t).Root
	repository, env := commitCheckout(t)
	run(t, command(root, "go", "mod", "download"))
	downloads := filepath.Join(run(t, command(root, "go", "env", "GOMODCACHE")), "cache", "download")
	return append(env,
		"GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+repository+".insteadOf",
		"GIT_CONFIG_VALUE_0=https://"+ship.Module,
		"GOPRIVATE="+ship.Module, "GONOPROXY="+ship.Module, "GOPROXY=file://"+downloads, "GOSUMDB=off",
		"GOMODCACHE="+t.TempDir(),
		// As in a release, so that the build cache already holds the dependencies.
		"GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0",
	)
}

func checkVersion(t *testing.T, program string) {
	t.Helper()
	if got := run(t, command("", program, "--version")); !strings.Contains(got, testVersion) {
		t.Errorf("%s --version printed %q, want %s", program, got, testVersion)
	}
}

func checkSolves(t *testing.T, myrmex string) {
	t.Helper()
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata")))
	got := decode[result](t, run(t, command(dir, myrmex, "solve", "square.gtsp", "--json")))
	if got.Cost != square.Cost || !slices.Equal(got.Tour, square.Tour) {
		t.Errorf("got %+v, want %+v", got, square)
	}
}
