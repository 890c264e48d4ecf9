package ship

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"crypto/x509"
	"debug/elf"
	"debug/pe"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	"github.com/google/go-containerregistry/pkg/registry"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/remote"
	"github.com/google/go-containerregistry/pkg/v1/validate"
)

// tinySource is a checkout whose programs do nothing, so that building it for
// other platforms takes seconds. Package deploytest ships the real one.
func tinySource(t *testing.T) Source {
	t.Helper()
	files := fstest.MapFS{
		"go.mod":                          {Data: []byte("module " + Module + "\n\ngo 1.26\n")},
		"LICENSE":                         {},
		"README.md":                       {},
		"python/myrmex/__init__.py":       {},
		"python/myrmex/__pycache__/a.pyc": {},
		"docs/cli.md":                     {},
		"examples/small.gtsp":             {},
	}
	for _, pkg := range commands {
		files[pkg[2:]+"/main.go"] = &fstest.MapFile{Data: []byte("package main\n\nfunc main() {}\n")}
	}
	root := t.TempDir()
	if err := os.CopyFS(root, files); err != nil {
		t.Fatal(err)
	}
	return Source{Root: root, Version: "v1.2.3"}
}

func TestPushToRegistryWithLogin(t *testing.T) {
	store := registry.New(registry.Logger(log.New(io.Discard, "", 0)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if user, password, _ := r.BasicAuth(); user != "ant" || password != "hill" {
			w.Header().Set("WWW-Authenticate", `Basic realm="test"`)
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		store.ServeHTTP(w, r)
	}))
	defer server.Close()
	host := server.Listener.Addr().String()
	tag, err := name.NewTag(host + "/myrmex:test")
	check(t, err)

	home := t.TempDir()
	t.Setenv("DOCKER_CONFIG", home)
	login := func(credentials string) {
		config := fmt.Sprintf(`{"auths": {%q: {"auth": %q}}}`, host, base64.StdEncoding.EncodeToString([]byte(credentials)))
		check(t, os.WriteFile(filepath.Join(home, "config.json"), []byte(config), 0o600))
	}
	source, platforms := tinySource(t), []Platform{{"linux", "amd64"}, {"linux", "arm64"}}

	login("ant:wrong")
	if _, err := source.Push(t.Context(), platforms[:1], tag); err == nil || !strings.Contains(err.Error(), "401") {
		t.Fatalf("a push with the wrong password gave %v", err)
	}
	login("ant:hill")
	digest, err := source.Push(t.Context(), platforms, tag)
	check(t, err)
	if again, err := tinySource(t).Push(t.Context(), platforms, tag); err != nil || again != digest {
		t.Errorf("a second checkout gave %v (%v), the first %v", again, err, digest)
	}

	auth := remote.WithAuthFromKeychain(authn.DefaultKeychain)
	index, err := remote.Index(tag, auth)
	check(t, err)
	check(t, validate.Index(index))
	for arch, machine := range map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64} {
		image, err := remote.Image(tag, auth, remote.WithPlatform(v1.Platform{OS: "linux", Architecture: arch}))
		check(t, err)
		config, err := image.ConfigFile()
		check(t, err)
		if config.Config.User != "65532:65532" {
			t.Errorf("%s runs as %q", arch, config.Config.User)
		}
		files := untar(t, mutate.Extract(image))
		for _, program := range []string{"myrmex", "coordinator", "worker"} {
			binary, err := elf.NewFile(bytes.NewReader(files["usr/local/bin/"+program]))
			check(t, err)
			if binary.Machine != machine || binary.Section(".interp") != nil {
				t.Errorf("%s is not a static program for %s", program, arch)
			}
		}
		if !x509.NewCertPool().AppendCertsFromPEM(files["etc/ssl/certs/ca-certificates.crt"]) {
			t.Errorf("%s has no root certificates", arch)
		}
	}
}

func TestReleaseForWindows(t *testing.T) {
	dir := t.TempDir()
	_, err := tinySource(t).Release(t.Context(), []Platform{{"windows", "amd64"}}, dir)
	check(t, err)

	const folder = "myrmex_v1.2.3_windows_amd64"
	data, err := os.ReadFile(filepath.Join(dir, folder+".zip"))
	check(t, err)
	checksums, err := os.ReadFile(filepath.Join(dir, "checksums.txt"))
	check(t, err)
	const wheelName = "myrmex_gtsp-1.2.3-py3-none-win_amd64.whl"
	wheel, err := os.ReadFile(filepath.Join(dir, wheelName))
	check(t, err)
	if !bytes.Contains(wheel, []byte("myrmex/bin/myrmex.exe")) || bytes.Contains(wheel, []byte("__pycache__")) {
		t.Error("the wheel lacks the program, or holds Python's cache")
	}
	if want := fmt.Sprintf("%x  %s\n%x  %s.zip\n", sha256.Sum256(wheel), wheelName, sha256.Sum256(data), folder); string(checksums) != want {
		t.Errorf("checksums.txt holds %q, want %q", checksums, want)
	}

	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	check(t, err)
	var names []string
	for _, file := range archive.File {
		names = append(names, strings.TrimPrefix(file.Name, folder+"/"))
	}
	want := []string{
		"LICENSE", "README.md", "THIRD_PARTY_NOTICES", "coordinator.exe", "docs/cli.md", "examples/small.gtsp", "myrmex.exe", "worker.exe",
	}
	slices.Sort(names)
	if !slices.Equal(names, want) {
		t.Errorf("the archive holds %q, want %q", names, want)
	}
	program, err := fs.ReadFile(archive, folder+"/myrmex.exe")
	check(t, err)
	_, err = pe.NewFile(bytes.NewReader(program))
	check(t, err)
}

func TestAReleaseRepeats(t *testing.T) {
	checksums := func(source Source) string {
		dir := t.TempDir()
		paths, err := source.Release(t.Context(), []Platform{host, {"windows", "amd64"}}, dir)
		check(t, err)
		data, err := os.ReadFile(filepath.Join(dir, "checksums.txt"))
		check(t, err)
		if listed := bytes.Count(data, []byte("\n")); listed != len(paths)-1 {
			t.Errorf("checksums.txt lists %d of %q", listed, paths)
		}
		return string(data)
	}
	first, other := checksums(tinySource(t)), tinySource(t)
	check(t, os.Chmod(filepath.Join(other.Root, "docs", "cli.md"), 0o600))
	t.Setenv("TZ", "Asia/Tokyo")
	if second := checksums(other); first != second {
		t.Errorf("one checkout gave\n%s\nand another\n%s", first, second)
	}
}

func TestPythonVersions(t *testing.T) {
	for version, want := range map[string]string{
		"v1.2.3": "1.2.3", "v2.0.0-rc.1": "2.0.0rc1", "v2.0.0-beta2": "2.0.0b2", "v1.2.3-4-g82266EC-dirty": "1.2.3+4.g82266ec.dirty",
		"82266ec": "0.0.0+82266ec", "1234567": "0.0.0+1234567", "nightly": "0.0.0+nightly",
	} {
		if got := pythonVersion(version); got != want {
			t.Errorf("%s: got %s, want %s", version, got, want)
		}
	}
}

func TestBadRequests(t *testing.T) {
	for _, list := range []string{"", "linux", "linux/", "linux/amd64,"} {
		if _, err := ParsePlatforms(list); err == nil {
			t.Errorf("took the platforms %q", list)
		}
	}
	for _, version := range []string{"v1 beta", "release/1", "-1"} {
		if _, err := Checkout(t.Context(), version); err == nil {
			t.Errorf("took the version %q", version)
		}
	}
	if _, err := tinySource(t).Image(t.Context(), Platform{"darwin", "arm64"}); err == nil {
		t.Error("built an image for macOS")
	}
}

func untar(t *testing.T, r io.ReadCloser) map[string][]byte {
	t.Helper()
	defer r.Close()
	files := map[string][]byte{}
	for archive := tar.NewReader(r); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		check(t, err)
		files[header.Name], err = io.ReadAll(archive)
		check(t, err)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
