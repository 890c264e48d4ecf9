package campaign

import (
	"fmt"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// How well a row of best known costs fits a file, from worst to best.
const (
	noFit = iota
	fitsDeclaredName
	fitsStem
	fitsFileName
	fitsPathEnd // and one more for each name that the two paths share
	fitsPath    = math.MaxInt
)

// Matcher finds the best known costs of one campaign's files.
type Matcher struct {
	known   BestKnown
	entries map[string][]entry  // by the stems of their name and file
	files   map[string][]string // by stem
}

// For returns the Matcher of a campaign.
func (b BestKnown) For(files []File) Matcher {
	m := Matcher{known: b, entries: map[string][]entry{}, files: map[string][]string{}}
	for _, e := range b.entries {
		for _, key := range e.keys() {
			m.entries[key] = append(m.entries[key], e)
		}
	}
	for _, file := range files {
		stem := composed(text.Stem(file.Path))
		m.files[stem] = append(m.files[stem], file.Path)
	}
	return m
}

// composed gives an accented letter one spelling, since macOS has another in file names.
func composed(name string) string { return norm.NFC.String(name) }

func (e entry) keys() []string { return []string{e.name, text.Stem(e.name), text.Stem(e.file)} }

// Cost returns the best known cost of the instance in a file, or nil. It goes by
// the path, then by the file's name, then by the name that the file declares,
// and takes no row that fits another of the campaign's files better. The error
// says that the rows which fit best disagree.
func (m Matcher) Cost(file, declared string) (*float64, error) {
	var fitting []entry
	declared = composed(declared)
	best := fitsDeclaredName
	for _, e := range slices.Concat(m.entries[composed(text.Stem(file))], m.entries[declared]) {
		fit := m.fit(e, file)
		if fit == noFit && declared != "" && e.name == declared {
			fit = fitsDeclaredName
		}
		if fit < best || m.fitsAnotherBetter(e, fit) {
			continue
		}
		if fit > best {
			best, fitting = fit, nil
		}
		fitting = append(fitting, e)
	}
	if len(fitting) == 0 {
		return nil, nil
	}
	first := fitting[0].cost
	for _, e := range fitting {
		if (e.cost == nil) != (first == nil) || first != nil && *e.cost != *first {
			return nil, fmt.Errorf("several rows fit %s and their costs differ; tell them apart in a file column", file)
		}
	}
	return first, nil
}

func (m Matcher) fitsAnotherBetter(e entry, fit int) bool {
	return slices.ContainsFunc(e.keys(), func(key string) bool {
		return slices.ContainsFunc(m.files[key], func(other string) bool { return m.fit(e, other) > fit })
	})
}

func (m Matcher) fit(e entry, file string) int {
	fit := noFit
	if e.file != "" {
		fit = m.fitOfPath(e.file, file)
	}
	switch {
	case strings.Contains(e.name, "/"):
		return max(fit, m.fitOfPath(e.name, file))
	case e.name == composed(filepath.Base(file)):
		return max(fit, fitsFileName)
	case e.name == composed(text.Stem(file)):
		return max(fit, fitsStem)
	}
	return fit
}

// fitOfPath compares the ends of the paths only if the listed one leads nowhere,
// as in a table that was moved or made on another machine.
func (m Matcher) fitOfPath(listed, file string) int {
	full := filepath.FromSlash(listed)
	if !filepath.IsAbs(full) {
		full = filepath.Join(m.known.folder, full)
	}
	file = composed(located(file))
	if composed(located(full)) == file {
		return fitsPath
	}
	if _, err := os.Stat(full); err == nil {
		return noFit
	}
	theirs, ours := strings.Split(path.Clean(listed), "/"), strings.Split(filepath.ToSlash(file), "/")
	shared := 0
	for shared < min(len(theirs), len(ours)) && theirs[len(theirs)-1-shared] == ours[len(ours)-1-shared] {
		shared++
	}
	if shared < min(len(theirs), 2) { // the same name in another folder
		return noFit
	}
	return fitsPathEnd + shared
}
