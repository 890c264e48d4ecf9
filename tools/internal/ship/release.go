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

// Release writes an archive for each platform into dir, and then checksums.txt
// in the format of sha256sum. It calls wrote with the path of each file.
func (s Source) Release(ctx context.Context, platforms []Platform, dir string, wrote func(path string)) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	write := func(name string, data []byte) error {
		file := filepath.Join(dir, name)
		if err := os.WriteFile(file, data, 0o644); err != nil {
			return err
		}
		wrote(file)
		return nil
	}
	var checksums []byte
	for _, p := range platforms {
		name, data, err := s.archive(ctx, p)
		if err != nil {
			return err
		}
		if err := write(name, data); err != nil {
			return err
		}
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(data), name)
	}
	return write("checksums.txt", checksums)
}

// archive packs the programs, the manual and the examples in one folder.
func (s Source) archive(ctx context.Context, p Platform) (name string, data []byte, err error) {
	programs, err := s.programs(ctx, p, "")
	if err != nil {
		return "", nil, err
	}
	manual, err := s.read("LICENSE", "README.md", "docs", "examples")
	if err != nil {
		return "", nil, err
	}
	notices, err := s.notices(ctx, p)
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
