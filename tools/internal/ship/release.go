package ship

import (
	"context"
	_ "embed" // for goreleaser.yaml
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

//go:embed goreleaser.yaml
var goreleaserConfig string

// Release writes an archive and a Python wheel for each platform into dir, and
// checksums.txt in the format of sha256sum. It returns their paths.
func (s Source) Release(ctx context.Context, platforms []Platform, dir string) ([]string, error) {
	// goreleaser wants a folder to itself, and takes files only from within the checkout.
	ignored := filepath.Join(s.Root, "dist")
	if err := os.MkdirAll(ignored, 0o755); err != nil {
		return nil, err
	}
	stage, err := os.MkdirTemp(ignored, "stage-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(stage)
	if _, err := s.Wheels(ctx, platforms, stage); err != nil {
		return nil, err
	}
	if err := s.goreleaser(ctx, platforms, stage); err != nil {
		return nil, err
	}
	var paths []string
	for _, pattern := range []string{"dist/*.tar.gz", "dist/*.zip", "*.whl", "dist/checksums.txt"} {
		names, _ := fs.Glob(os.DirFS(stage), pattern) // fails only on a bad pattern
		for _, name := range names {
			to := filepath.Join(dir, filepath.Base(name))
			data, err := os.ReadFile(filepath.Join(stage, name))
			if err != nil {
				return nil, err
			}
			if err := write(to, data); err != nil {
				return nil, err
			}
			paths = append(paths, to)
		}
	}
	return paths, nil
}

// goreleaser writes the archives and the checksums into stage/dist.
func (s Source) goreleaser(ctx context.Context, platforms []Platform, stage string) error {
	var targets []string
	for _, p := range platforms {
		target := p.OS + "_" + p.Arch
		notices, err := s.notices(ctx, p)
		if err != nil {
			return err
		}
		if err := write(filepath.Join(stage, target, notices.Name), notices.Data); err != nil {
			return err
		}
		targets = append(targets, target)
	}
	values := map[string]string{
		"STAGE": "dist/" + filepath.Base(stage), "TARGETS": strings.Join(targets, ", "),
		"LDFLAGS": s.ldflags(), "VERSION": s.Version,
		"DATE": fileTime.Format(time.RFC3339), "UNIX_DATE": fmt.Sprint(fileTime.Unix()),
	}
	program, err := buildGoreleaser(ctx, stage)
	if err != nil {
		return err
	}
	// With --snapshot it needs no tag and publishes nothing. Programs are packed as
	// their builds end, so those must take turns.
	release := exec.CommandContext(ctx, program, "release", "--snapshot", "--parallelism", "1", "--config", "-")
	release.Dir, release.Stdin = s.Root, strings.NewReader(os.Expand(goreleaserConfig, func(name string) string { return values[name] }))
	release.Env = append(os.Environ(), "TZ=UTC") // a zip holds local times
	if out, err := release.CombinedOutput(); err != nil {
		return fmt.Errorf("goreleaser: %w\n%s", err, out)
	}
	return nil
}

// buildGoreleaser compiles the version that tools/goreleaser pins. The flags of a
// release let it share compiled packages with the programs.
func buildGoreleaser(ctx context.Context, dir string) (program string, err error) {
	root, err := findRoot()
	if err != nil {
		return "", err
	}
	program = filepath.Join(dir, "goreleaser.exe") // Windows needs the ending, and no other system minds
	pinned := Source{Root: filepath.Join(root, "tools", "goreleaser")}
	_, err = pinned.goCommand(ctx, host, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", program, "tool")
	return program, err
}

func write(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}
