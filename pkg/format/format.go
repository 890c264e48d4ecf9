// Package format reads instances and tours from users' files, and writes results.
//
// It tells a file's format, compression and text encoding from its content,
// never from its name. Files number nodes from 1; package gtsp numbers them from 0.
package format

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tsplib"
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

func (e *Error) Error() string { return text.Located(e.File, e.Line, e.Err.Error()) }

func (e *Error) Unwrap() error { return e.Err }

// ReadFile reads the instance at path. Any error is an *Error.
func ReadFile(path string, o Options) (*File, error) {
	return public(text.ReadFile(context.Background(), path, o.read))
}

// Read reads an instance from r, which messages call name. It takes time and
// memory in proportion to what it reads. Any error is an *Error.
func Read(r io.Reader, name string, o Options) (*File, error) {
	return public(text.Read(context.Background(), r, name, o.read))
}

func (o Options) read(src *text.Source) (*File, error) {
	d, err := readDraft(src, o.Format)
	if err = src.Finish(err); err != nil {
		return nil, err
	}
	d.Exact, d.ForbidFrom = d.Exact || o.Exact, o.ForbidFrom
	in, err := d.Build(src)
	if err != nil {
		return nil, err
	}
	if d.Name == "" {
		d.Name = src.Decode(Stem(src.File), 0)
	}
	return &File{Name: d.Name, Instance: in, NodeLabels: d.NodeLabels, ClusterLabels: d.ClusterLabels, Warnings: src.Warnings}, nil
}

func readDraft(src *text.Source, f Format) (*draft.Draft, error) {
	switch f {
	case "":
		return readDetected(src)
	case TSPLIB:
		return tsplib.Read(src)
	case GLNS, Karapetyan:
		return tsplib.ReadSimple(src, tsplib.Simple(f))
	case CSV:
		return shape.Read(src)
	case JSON:
		return jsonfile.Read(src)
	}
	return nil, src.Errorf(0, "unknown format %q: use tsplib, glns, karapetyan, csv or json", f)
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

// public turns a reader's error into an *Error.
func public[T any](found T, err error) (T, error) {
	if placed, ok := errors.AsType[*text.Error](err); ok {
		return found, (*Error)(placed)
	}
	return found, err
}
