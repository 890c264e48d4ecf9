package ship

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// Release writes an archive and a Python wheel for each platform into dir, and
// then checksums.txt in the format of sha256sum. It calls wrote with the path of each file.
func (s Source) Release(ctx context.Context, platforms []Platform, dir string, wrote func(path string)) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var checksums []byte
	write := func(name string, data []byte, err error) error {
		file := filepath.Join(dir, name)
		if err == nil {
			err = os.WriteFile(file, data, 0o644)
		}
		if err == nil {
			checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(data), name)
			wrote(file)
		}
		return err
	}
	for _, p := range platforms {
		programs, err := s.programs(ctx, p, "")
		if err != nil {
			return err
		}
		notices, err := s.notices(ctx, p)
		if err != nil {
			return err
		}
		if err := write(s.archive(p, programs, notices)); err != nil {
			return err
		}
		if wheelTags[p] == nil {
			continue
		}
		if err := write(s.wheel(p, programs[0], notices)); err != nil {
			return err
		}
	}
	return write("checksums.txt", checksums, nil)
}

// archive packs the programs, the manual and the examples in one folder.
func (s Source) archive(p Platform, programs []File, notices File) (name string, data []byte, err error) {
	manual, err := s.read("LICENSE", "README.md", "docs", "examples")
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("myrmex_%s_%s_%s", s.Version, p.OS, p.Arch)
	files := slices.Concat(programs, manual, []File{notices})
	for i := range files {
		files[i].Name = path.Join(folder, files[i].Name)
	}
	ending, pack := ".tar.gz", writeTarGzip
	if p.OS == "windows" {
		ending, pack = ".zip", writeZip
	}
	var packed bytes.Buffer
	err = pack(&packed, files)
	return folder + ending, packed.Bytes(), err
}
