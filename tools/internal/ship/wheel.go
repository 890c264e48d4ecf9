package ship

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// wheelTags name each platform for pip. A static program runs with any C
// library, and Go 1.26 needs macOS 12.
var wheelTags = map[Platform][]string{
	{"linux", "amd64"}:   {"manylinux2014_x86_64", "musllinux_1_1_x86_64"},
	{"linux", "arm64"}:   {"manylinux2014_aarch64", "musllinux_1_1_aarch64"},
	{"darwin", "amd64"}:  {"macosx_12_0_x86_64"},
	{"darwin", "arm64"}:  {"macosx_12_0_arm64"},
	{"windows", "amd64"}: {"win_amd64"},
	{"windows", "arm64"}: {"win_arm64"},
}

const wheelMetadata = `Metadata-Version: 2.1
Name: myrmex-gtsp
Version: %s
Summary: Solves the Generalized Travelling Salesman Problem: the cheapest tour through one node of every cluster
Home-page: https://%s
License: MIT
Requires-Python: >=3.9
Classifier: Typing :: Typed
`

// Wheels writes a Python wheel into dir for each platform that pip knows, and returns their paths.
func (s Source) Wheels(ctx context.Context, platforms []Platform, dir string) (paths []string, err error) {
	for _, p := range platforms {
		if wheelTags[p] == nil {
			continue
		}
		name, data, err := s.wheel(ctx, p)
		if err != nil {
			return nil, err
		}
		file := filepath.Join(dir, name)
		if err := write(file, data); err != nil {
			return nil, err
		}
		paths = append(paths, file)
	}
	return paths, nil
}

// wheel packs the Python package with the myrmex program inside it.
func (s Source) wheel(ctx context.Context, p Platform) (name string, data []byte, err error) {
	program, err := s.Compile(ctx, p, commands[0], "myrmex/bin/myrmex")
	if err != nil {
		return "", nil, err
	}
	notices, err := s.notices(ctx, p)
	if err != nil {
		return "", nil, err
	}
	sources, err := s.read("python/myrmex")
	if err != nil {
		return "", nil, err
	}
	licences, err := s.read("LICENSE")
	if err != nil {
		return "", nil, err
	}
	version := pythonVersion(s.Version)
	info := "myrmex_gtsp-" + version + ".dist-info"

	files := slices.DeleteFunc(sources, func(f File) bool { return path.Ext(f.Name) != ".py" && path.Base(f.Name) != "py.typed" })
	for i := range files {
		files[i].Name = strings.TrimPrefix(files[i].Name, "python/")
	}
	files = append(files, program)
	describe := func(name string, text []byte) {
		files = append(files, File{Name: path.Join(info, name), Mode: 0o644, Data: text})
	}
	for _, licence := range append(licences, notices) {
		describe(licence.Name, licence.Data)
	}
	describe("METADATA", fmt.Appendf(nil, wheelMetadata, version, Module))
	describe("WHEEL", []byte("Wheel-Version: 1.0\nGenerator: myrmex\nRoot-Is-Purelib: false\nTag: py3-none-"+
		strings.Join(wheelTags[p], "\nTag: py3-none-")+"\n"))
	describe("entry_points.txt", []byte("[console_scripts]\nmyrmex = myrmex.__main__:main\n"))
	var record []byte
	for _, f := range files {
		digest := sha256.Sum256(f.Data)
		record = fmt.Appendf(record, "%s,sha256=%s,%d\n", f.Name, base64.RawURLEncoding.EncodeToString(digest[:]), len(f.Data))
	}
	describe("RECORD", fmt.Appendf(record, "%s/RECORD,,\n", info))

	var packed bytes.Buffer
	err = writeZip(&packed, files)
	return fmt.Sprintf("myrmex_gtsp-%s-py3-none-%s.whl", version, strings.Join(wheelTags[p], ".")), packed.Bytes(), err
}

var (
	releaseNumber = regexp.MustCompile(`^v?(\d+(?:\.\d+)+)(?:-(a|b|rc)(?:lpha|eta)?\.?(\d+))?`)
	versionWord   = regexp.MustCompile(`[a-z0-9]+`)
)

// pythonVersion spells a version as PEP 440 demands. What that has no place
// for, such as a commit, becomes the local part after "+".
func pythonVersion(version string) string {
	public, rest := "0.0.0", strings.ToLower(version)
	if match := releaseNumber.FindStringSubmatch(rest); match != nil {
		public, rest = match[1]+match[2]+match[3], rest[len(match[0]):]
	}
	if words := versionWord.FindAllString(rest, -1); words != nil {
		return public + "+" + strings.Join(words, ".")
	}
	return public
}
