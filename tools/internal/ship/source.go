// Package ship turns a checkout into what users run: static programs, release
// archives, Python wheels and a container image. The same source and Go version give the same bytes.
package ship

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// Module is the path of the module that is shipped.
const Module = "github.com/myrmex-gtsp/myrmex"

// commands are the packages of the programs, with myrmex first.
var commands = []string{"./cmd/myrmex", "./cmd/coordinator", "./cmd/worker"}

// validVersion keeps a version fit for file names and linker flags.
var validVersion = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+_-]*$`)

// Platform is a target of the Go compiler.
type Platform struct{ OS, Arch string }

var host = Platform{runtime.GOOS, runtime.GOARCH}

func (p Platform) String() string { return p.OS + "/" + p.Arch }

// ParsePlatforms reads a list such as "linux/amd64,darwin/arm64", in which
// "host" stands for this machine's.
func ParsePlatforms(list string) ([]Platform, error) {
	var platforms []Platform
	for item := range strings.SplitSeq(list, ",") {
		goos, goarch, _ := strings.Cut(strings.TrimSpace(item), "/")
		if goos == "host" {
			goos, goarch = host.OS, host.Arch
		}
		if goos == "" || goarch == "" {
			return nil, fmt.Errorf("platform %q is not of the form OS/ARCH", item)
		}
		if p := (Platform{goos, goarch}); !slices.Contains(platforms, p) {
			platforms = append(platforms, p)
		}
	}
	return platforms, nil
}

// Source is a checkout, and the version to stamp on what is built from it.
type Source struct{ Root, Version string }

// Checkout returns the checkout that holds the working directory. An empty
// version is taken from git describe.
func Checkout(ctx context.Context, version string) (Source, error) {
	root, err := findRoot()
	if err != nil {
		return Source{}, err
	}
	if version == "" {
		describe := exec.CommandContext(ctx, "git", "describe", "--tags", "--always", "--dirty")
		describe.Dir = root
		out, err := describe.Output()
		if err != nil {
			return Source{}, fmt.Errorf("git cannot name this version, so give -version: %w", err)
		}
		version = strings.TrimSpace(string(out))
	}
	if !validVersion.MatchString(version) {
		return Source{}, fmt.Errorf("version %q must be letters, digits and . + _ -", version)
	}
	return Source{Root: root, Version: version}, nil
}

func findRoot() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, commands[0])); err == nil {
			return dir, nil
		}
	}
	return "", errors.New("run this inside a checkout of Myrmex")
}

// Compile builds a main package, of this module or one that it requires, as a
// static program with the given name in a wheel or an image.
func (s Source) Compile(ctx context.Context, p Platform, pkg, name string) (File, error) {
	dir, err := os.MkdirTemp("", "myrmex-build-")
	if err != nil {
		return File{}, err
	}
	defer os.RemoveAll(dir)

	out := filepath.Join(dir, "program")
	if _, err := s.goCommand(ctx, p, "build", "-trimpath", "-buildvcs=false", "-ldflags="+s.ldflags(), "-o", out, pkg); err != nil {
		return File{}, err
	}
	if p.OS == "windows" {
		name += ".exe"
	}
	data, err := os.ReadFile(out)
	return File{Name: name, Mode: 0o755, Data: data}, err
}

func (s Source) ldflags() string {
	return "-s -w -X " + Module + "/internal/fleet/program.versionStamp=" + s.Version
}

// programs compiles the three programs into the folder dir of an image.
func (s Source) programs(ctx context.Context, p Platform, dir string) ([]File, error) {
	var files []File
	for _, pkg := range commands {
		file, err := s.Compile(ctx, p, pkg, path.Join(dir, path.Base(pkg)))
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

// read returns the named files and folders of the checkout, without Go source.
func (s Source) read(names ...string) ([]File, error) {
	checkout := os.DirFS(s.Root)
	var files []File
	add := func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || path.Ext(name) == ".go" {
			return err
		}
		data, err := fs.ReadFile(checkout, name)
		files = append(files, File{Name: name, Mode: 0o644, Data: data})
		return err
	}
	for _, name := range names {
		if err := fs.WalkDir(checkout, name, add); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// notices gathers the licences of the modules in the programs, which ask to be
// passed on with them.
func (s Source) notices(ctx context.Context, p Platform) (File, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
	out, err := s.goCommand(ctx, p, append([]string{"list", "-buildvcs=false", "-deps", "-f", format}, commands...)...)
	if err != nil {
		return File{}, err
	}
	var text bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(out))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		for _, pattern := range []string{"LICEN[CS]E*", "NOTICE*"} {
			names, _ := fs.Glob(os.DirFS(dir), pattern) // fails only on a bad pattern
			for _, name := range names {
				licence, err := os.ReadFile(filepath.Join(dir, name))
				if err != nil {
					return File{}, err
				}
				fmt.Fprintf(&text, "==== %s: %s ====\n\n%s\n", module, name, licence)
			}
		}
	}
	return File{Name: "THIRD_PARTY_NOTICES", Mode: 0o644, Data: text.Bytes()}, nil
}

func (s Source) goCommand(ctx context.Context, p Platform, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = s.Root
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.OS, "GOARCH="+p.Arch)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s for %s: %w\n%s", args[0], p, err, &stderr)
	}
	return string(out), nil
}
