package format

import (
	"bufio"
	"crypto/rand"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// jsonVersion is the "version" of a Result, and of an instance, in JSON.
const jsonVersion = 1

// Result is a solved tour as users see it. File.Result fills in the tour and
// what follows from it; the caller adds how it was found.
type Result struct {
	Version  int     `json:"version"`
	Job      string  `json:"job"`
	Instance string  `json:"instance"`
	Cost     float64 `json:"cost"`
	// Tour holds the file's node numbers, from 1.
	Tour []int `json:"tour"`
	// Labels and Clusters hold the user's names for each node of Tour and its
	// cluster, if the file has them.
	Labels   []string `json:"labels,omitempty"`
	Clusters []string `json:"clusters,omitempty"`
	// Open says that the tour has no return leg.
	Open bool `json:"open,omitempty"`

	StopReason string  `json:"stop_reason"`
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Algorithm  string  `json:"algorithm"`
	Seed       uint64  `json:"seed"`
	Islands    int     `json:"islands"`
	Topology   string  `json:"topology,omitempty"`
	Ants       int64   `json:"ants,omitempty"`
	// Runs lists the runs of a portfolio.
	Runs []Run `json:"runs,omitempty"`
}

// Run is one seed's share of a portfolio.
type Run struct {
	Seed       uint64  `json:"seed"`
	Cost       float64 `json:"cost"`
	StopReason string  `json:"stop_reason"`
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
}

// Result verifies t against f.Instance, route included, and describes it.
func (f *File) Result(t gtsp.Tour) (Result, error) {
	cost, err := f.Instance.Cost(t)
	if err != nil {
		return Result{}, err
	}
	r := Result{Version: jsonVersion, Instance: f.Name, Cost: cost, Open: f.Instance.Route().Open}
	for _, node := range t {
		r.Tour = append(r.Tour, node+1)
		if node < len(f.NodeLabels) {
			r.Labels = append(r.Labels, f.NodeLabels[node])
		}
		if c := f.Instance.ClusterOf(node); c < len(f.ClusterLabels) {
			r.Clusters = append(r.Clusters, f.ClusterLabels[c])
		}
	}
	return r, nil
}

// WriteJSON writes r as one line of JSON.
func (r Result) WriteJSON(w io.Writer) error {
	r.Version = jsonVersion
	return json.NewEncoder(w).Encode(r)
}

// WriteTour writes r as a TSPLIB tour with exactly six lines before the nodes,
// as programs written for GLKH expect.
func (r Result) WriteTour(w io.Writer) error {
	shape := "closed tour"
	if r.Open {
		shape = "open path"
	}
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "NAME : %s\nCOMMENT : Length = %s\nCOMMENT : Found by Myrmex (%s, seed %d)\nTYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n",
		oneLine(r.Instance), strconv.FormatFloat(r.Cost, 'f', -1, 64), shape, r.Seed, len(r.Tour))
	for _, node := range r.Tour {
		fmt.Fprintln(b, node)
	}
	fmt.Fprint(b, "-1\nEOF\n")
	return b.Flush()
}

// oneLine blanks out whatever some program would take for the end of a line,
// or a terminal for a command.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, text)
}

// WriteCSV writes a row for each node of the tour: its place in the order, its
// number, and the user's names for it and its cluster, if there are any.
func (r Result) WriteCSV(w io.Writer) error {
	header := []string{"order", "node"}
	var names [][]string
	if len(r.Labels) == len(r.Tour) {
		header, names = append(header, "id"), append(names, r.Labels)
	}
	if len(r.Clusters) == len(r.Tour) {
		header, names = append(header, "cluster"), append(names, r.Clusters)
	}
	rows := [][]string{header}
	for i, node := range r.Tour {
		row := []string{strconv.Itoa(i + 1), strconv.Itoa(node)}
		for _, column := range names {
			row = append(row, Cell(column[i]))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Cell returns text as a CSV field that no spreadsheet takes for a formula,
// by putting an apostrophe before it where one would.
func Cell(text string) string {
	if _, length, _ := plainNumber([]byte(text)); length == len(text) {
		return text
	}
	if strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 || strings.IndexAny(text, "\t\r\n") == 0 {
		return "'" + text
	}
	return text
}

// WriteFile writes r as .tour, .json or .csv, by the ending of path. The file
// appears whole or not at all.
func (r Result) WriteFile(path string) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	return WriteAtomically(path, func(w io.Writer) error { return write(r, w) })
}

// CheckOutput reports why Result.WriteFile would fail on path, as far as that
// can be known before there is a result. It leaves no file behind.
func CheckOutput(path string) error {
	if _, err := writerFor(path); err != nil {
		return err
	}
	f, _, err := createBeside(path)
	if err != nil {
		return &Error{File: path, Err: withoutPath(err)}
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func writerFor(path string) (func(Result, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".tour":
		return Result.WriteTour, nil
	case ".json":
		return Result.WriteJSON, nil
	case ".csv":
		return Result.WriteCSV, nil
	}
	return nil, &Error{File: path, Err: errors.New("the name of an output file must end in .tour, .json or .csv")}
}

// WriteAtomically replaces the file at path with what write writes, or leaves
// it as it was. It follows a symbolic link and keeps the file's permissions.
func WriteAtomically(path string, write func(io.Writer) error) error {
	f, target, err := createBeside(path)
	if err != nil {
		return &Error{File: path, Err: withoutPath(err)}
	}
	steps := []error{write(f), f.Sync(), f.Close()}
	if failed := slices.IndexFunc(steps, func(err error) bool { return err != nil }); failed >= 0 {
		err = steps[failed]
	} else {
		err = os.Rename(f.Name(), target)
	}
	if err != nil {
		_ = os.Remove(f.Name()) // the first error is the one that matters
		return &Error{File: path, Err: withoutPath(err)}
	}
	return nil
}

// createBeside creates a temporary file that can be renamed to target, which
// is path with its links resolved.
func createBeside(path string) (f *os.File, target string, err error) {
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	mode := os.FileMode(0o666)
	if old, err := os.Stat(target); err == nil {
		if !old.Mode().IsRegular() {
			return nil, "", errors.New("is not a regular file")
		}
		mode = old.Mode().Perm()
	}
	f, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".myrmex-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return f, target, err
}
