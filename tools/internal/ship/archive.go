package ship

import (
	"archive/tar"
	"archive/zip"
	"io"
	"io/fs"
	"path"
	"time"
)

// fileTime is the date of every file, so that builds repeat. Zip knows no year before 1980.
var fileTime = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// File is a file or folder in a wheel or an image.
type File struct {
	Name  string // relative, with slashes
	Mode  fs.FileMode
	Owner int // user and group
	Data  []byte
}

func (f File) header() *tar.Header {
	h := &tar.Header{
		Name: f.Name, Size: int64(len(f.Data)), Mode: int64(f.Mode.Perm()),
		Uid: f.Owner, Gid: f.Owner, ModTime: fileTime,
	}
	if f.Mode.IsDir() {
		h.Typeflag, h.Name = tar.TypeDir, f.Name+"/"
	}
	return h
}

// withFolders puts each file's folders before it, where they are not listed.
// Container runtimes differ on the mode of a folder that a layer only implies.
func withFolders(files []File) []File {
	var all []File
	seen := map[string]bool{".": true}
	var add func(File)
	add = func(f File) {
		if seen[f.Name] {
			return
		}
		add(File{Name: path.Dir(f.Name), Mode: fs.ModeDir | 0o755})
		seen[f.Name] = true
		all = append(all, f)
	}
	for _, f := range files {
		add(f)
	}
	return all
}

func writeTar(w io.Writer, files []File) error {
	archive := tar.NewWriter(w)
	for _, f := range withFolders(files) {
		if err := archive.WriteHeader(f.header()); err != nil {
			return err
		}
		if _, err := archive.Write(f.Data); err != nil {
			return err
		}
	}
	return archive.Close()
}

func writeZip(w io.Writer, files []File) error {
	archive := zip.NewWriter(w)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: fileTime}
		header.SetMode(f.Mode)
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.Data); err != nil {
			return err
		}
	}
	return archive.Close()
}
