// Package format reads instances and tours from users' files, and writes results.
//
// It tells a file's format, compression and text encoding from its content,
// never from its name. Files number nodes from 1; package gtsp numbers them from 0.
package format

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Format names a way to write an instance. The zero value asks for detection.
type Format string

// The formats of instances.
const (
	TSPLIB     Format = "tsplib"     // TSPLIB and GTSPLIB
	GLNS       Format = "glns"       // N: and M:, then cluster lines that start with their number
	Karapetyan Format = "karapetyan" // N: and M:, then cluster lines that start with their size
	CSV        Format = "csv"        // points under a header row, also as TSV
	JSON       Format = "json"       // points or a matrix
)

// Options says how to read an instance. The zero value suits most files.
type Options struct {
	// Exact keeps the decimals that TSPLIB's rules would round away.
	Exact bool
	// ForbidFrom, if set, forbids every arc that costs this much or more.
	ForbidFrom *float64
	// Format, if set, overrides detection.
	Format Format
}

// File is an instance with what its file says about it. Its text is valid
// UTF-8, but is the user's and may hold any character.
type File struct {
	// Name is the name that the file gives the instance, or else its Stem.
	Name     string
	Instance *gtsp.Instance
	// NodeLabels and ClusterLabels hold the user's names, or are nil.
	NodeLabels    []string
	ClusterLabels []string
	// Warnings are for the user's eyes; each begins with the file's name.
	Warnings []string
}

// Error says where and why a file cannot be read.
type Error struct {
	File string
	Line int // from 1; 0 if the cause lies in no one line
	Err  error
}

func (e *Error) Error() string { return located(e.File, e.Line, e.Err.Error()) }

func (e *Error) Unwrap() error { return e.Err }

func located(file string, line int, text string) string {
	if line == 0 {
		return file + ": " + text
	}
	return fmt.Sprintf("%s: line %d: %s", file, line, text)
}

// ReadFile reads the instance at path. Any error is an *Error.
func ReadFile(path string, o Options) (*File, error) {
	return withFile(path, func(r io.Reader) (*File, error) { return Read(r, path, o) })
}

// Read reads an instance from r, which messages call name. It takes time and
// memory in proportion to what it reads. Any error is an *Error.
func Read(r io.Reader, name string, o Options) (*File, error) {
	src, err := newSource(r, name)
	if err != nil {
		return nil, err
	}
	d, err := readDraft(src, o.Format)
	if err = src.finish(err); err != nil {
		return nil, err
	}
	return d.build(src, o)
}

func readDraft(src *source, f Format) (*draft, error) {
	switch f {
	case "":
		return readDetected(src)
	case TSPLIB:
		return readTSPLIB(src)
	case GLNS, Karapetyan:
		return readSimple(src, f)
	case CSV:
		return readCSV(src)
	case JSON:
		return readJSON(src)
	}
	return nil, src.errorf(0, "unknown format %q: use tsplib, glns, karapetyan, csv or json", f)
}

// Stem returns a file's name without its folder, its ending and any ".gz".
func Stem(path string) string {
	name := filepath.Base(path)
	if ending := filepath.Ext(name); strings.EqualFold(ending, ".gz") {
		name = strings.TrimSuffix(name, ending)
	}
	// In a name such as 200E1k.0, what follows the dot is no ending.
	if ending := filepath.Ext(name); ending != name && strings.Trim(ending, ".0123456789") != "" {
		name = strings.TrimSuffix(name, ending)
	}
	return name
}

func withFile[T any](path string, read func(io.Reader) (T, error)) (T, error) {
	f, err := os.Open(path)
	if err != nil {
		var none T
		return none, &Error{File: path, Err: withoutPath(err)}
	}
	defer f.Close()
	return read(f)
}

// withoutPath drops the file's name from an error, where Error repeats it.
func withoutPath(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}

// withoutPlace drops the file and line from an *Error.
func withoutPlace(err error) error {
	if placed, ok := errors.AsType[*Error](err); ok {
		return placed.Err
	}
	return err
}
