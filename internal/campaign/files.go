package campaign

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/kind"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// File is one of a campaign's instances.
type File struct {
	Path string
	// Name is the file's name without its ending, or Path where two files
	// would share that.
	Name string
}

// besideInstances are the endings of what people keep in a folder of instances.
var besideInstances = []string{
	".tour", ".sol", ".par", ".svg", ".png", ".pdf", ".html", ".md", ".log", ".bak", ".tmp", ".py", ".sh", ".go",
	".jpg", ".jpeg", ".gif", ".ipynb", ".bat", ".ps1", ".lnk",
}

// notInstances are the names, in lower case, of what operating systems and other
// programs leave in folders.
var notInstances = []string{"desktop.ini", "thumbs.db", "ehthumbs.db", "icon\r", "__macosx", "$recycle.bin", "@eadir", "__pycache__"}

// FindFiles returns each file that paths name, once, and the files in and below
// each folder. In folders it passes over hidden files, notes, tours, pictures,
// results, parameter files, maps and the files in except. A path that does not exist
// is returned as a file, so that it fails only its own runs.
func FindFiles(paths, except []string) ([]File, error) {
	var files []File
	seen, stems := map[string]bool{}, map[string]int{}
	add := func(path string) {
		if key := located(path); !seen[key] {
			seen[key] = true
			stems[text.Stem(path)]++
			files = append(files, File{Path: path, Name: text.Stem(path)})
		}
	}
	for _, path := range except {
		seen[located(path)] = true
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			add(path)
		} else if err := walk(path, add); err != nil {
			return nil, err
		}
	}
	if len(files) == 0 {
		return nil, errors.New("no instance files in " + strings.Join(paths, ", "))
	}
	for i, file := range files {
		if stems[file.Name] > 1 {
			files[i].Name = file.Path
		}
	}
	return files, nil
}

func walk(folder string, add func(path string)) error {
	root := folder + string(filepath.Separator) // which follows a link to a folder
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		hidden := isHidden(entry.Name())
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && mayBeInstance(path):
			add(path)
		}
		return nil
	})
}

// isHidden also holds for the "~$" files with which Excel marks an open table.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~") ||
		slices.Contains(notInstances, strings.ToLower(name))
}

func mayBeInstance(path string) bool {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return false
	}
	return !slices.Contains(besideInstances, strings.ToLower(filepath.Ext(path))) &&
		!slices.Contains([]string{"README", "LICENSE", "LICENCE"}, strings.ToUpper(text.Stem(path))) &&
		kind.Of(path) == kind.Other
}

// located returns the one spelling of a path: from the root, and with no link among its folders.
func located(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(folder, filepath.Base(path))
	}
	return path
}

func samePath(a, b string) bool { return a == b || located(a) == located(b) }
