// Package lkh reads the parameter files of LKH and GLKH.
package lkh

import (
	"bufio"
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// Parameters are the settings of a parameter file that mean something to
// Myrmex. What the file leaves out is zero.
type Parameters struct {
	ProblemFile, InitialTourFile string
	// TourFiles are TOUR_FILE and OUTPUT_TOUR_FILE, in which $ stands for the cost.
	TourFiles []string
	TimeLimit time.Duration
	// Seed points to 0 if the seed is to come from the clock.
	Seed *uint64
	// Optimum is nil if STOP_AT_OPTIMUM is NO.
	Optimum *float64
	// Scale multiplies the distances before they are rounded.
	Scale int
	// Ignored lists the keys that only tune LKH, and Unwritten those that name
	// an output in a format that we do not write.
	Ignored, Unwritten []string
}

// ReadFile reads the parameter file at path.
func ReadFile(ctx context.Context, path string) (Parameters, error) {
	return text.ReadFile(ctx, path, read)
}

// setting is the last value that a key was given.
type setting struct {
	value string
	line  int
}

// parser takes keys out of settings as it reads them, and keeps its first error.
type parser struct {
	src      *text.Source
	settings map[string]setting
	err      error
}

func read(src *text.Source) (Parameters, error) {
	r := parser{src: src, settings: map[string]setting{}}
	keys := r.scan()
	p := Parameters{ProblemFile: r.file("PROBLEM_FILE"), InitialTourFile: r.file("INITIAL_TOUR_FILE"), Seed: r.whole("SEED"), Optimum: r.number("OPTIMUM")}
	if scale := r.whole("SCALE"); scale != nil {
		p.Scale = int(min(*scale, math.MaxInt32))
	}
	for _, key := range []string{"TOUR_FILE", "OUTPUT_TOUR_FILE"} {
		if file := r.file(key); file != "" && !slices.Contains(p.TourFiles, file) {
			p.TourFiles = append(p.TourFiles, file)
		}
	}
	for _, key := range []string{"TIME_LIMIT", "TOTAL_TIME_LIMIT"} {
		if limit := r.duration(key); limit > 0 && (p.TimeLimit == 0 || limit < p.TimeLimit) {
			p.TimeLimit = limit
		}
	}
	if !r.yes("STOP_AT_OPTIMUM") {
		p.Optimum = nil
	}
	if p.ProblemFile == "" {
		r.fail(setting{}, "PROBLEM_FILE is missing")
	}
	for _, key := range keys {
		s, left := r.settings[key]
		switch problem, known := problemKeys[key]; {
		case !left:
		case slices.Contains(tuningKeys, key):
			p.Ignored = append(p.Ignored, key)
		case strings.HasSuffix(key, "_SOLUTION_FILE"):
			p.Unwritten = append(p.Unwritten, key)
		case !known:
			r.fail(s, "unknown key %s; if it does not change the problem, delete its line", text.Quote(key))
		case !slices.Contains(strings.Fields(problem.idle), strings.ToUpper(firstWord(s.value))):
			r.err = cmp.Or(r.err, src.CannotKeep(s.line, key+" "+problem.effect, "delete its line"))
		}
	}
	return p, r.err
}

// scan fills in the settings, and returns their keys in the file's order.
func (r *parser) scan() (keys []string) {
	const maxKeys = 1000 // LKH has about a hundred
	lines := bufio.NewScanner(r.src)
	for number := 1; lines.Scan() && r.err == nil; number++ {
		line := table.Trim(lines.Text())
		end := strings.IndexAny(line+" ", " \t\u00a0=:")
		key, value := strings.ToUpper(line[:end]), table.Trim(line[end:])
		if key == "EOF" {
			break
		}
		if key == "" || key == "COMMENT" || key[0] == '#' {
			continue
		}
		if _, repeated := r.settings[key]; !repeated {
			keys = append(keys, key)
		}
		r.settings[key] = setting{table.Trim(strings.TrimLeft(value, "=:")), number}
		if len(keys) > maxKeys {
			r.fail(r.settings[key], "there are more keys than the limit of %d", maxKeys)
		}
	}
	if lines.Err() != nil {
		r.fail(setting{}, "a line is longer than the limit of %d KiB", bufio.MaxScanTokenSize>>10)
	}
	return keys
}

func (r *parser) fail(s setting, format string, args ...any) {
	if r.err == nil {
		r.err = r.src.Errorf(s.line, format, args...)
	}
}

func (r *parser) take(key string) (setting, bool) {
	s, ok := r.settings[key]
	delete(r.settings, key)
	if ok && s.value == "" {
		r.fail(s, "%s has no value", key)
	}
	return s, s.value != ""
}

// word takes a value that ends at the first blank, so that a remark may follow it.
func (r *parser) word(key string) (setting, bool) {
	s, ok := r.take(key)
	return setting{firstWord(s.value), s.line}, ok
}

func firstWord(value string) string { return value[:strings.IndexAny(value+" ", " \t#")] }

// file takes the rest of the line, since a path may have blanks.
func (r *parser) file(key string) string {
	s, _ := r.take(key)
	return strings.Trim(s.value, `"`)
}

func (r *parser) number(key string) *float64 {
	s, ok := r.word(key)
	if !ok {
		return nil
	}
	v, err := strconv.ParseFloat(s.value, 64)
	if err != nil || !text.Finite(v) {
		r.fail(s, "%s must be a number, not %s", key, text.Quote(s.value))
	}
	return &v
}

// duration returns 0 for no limit, which programs write as a huge number.
func (r *parser) duration(key string) time.Duration {
	s := r.settings[key]
	seconds := r.number(key)
	if seconds != nil && *seconds < 0 {
		r.fail(s, "%s must not be negative", key)
	}
	if seconds == nil || *seconds >= math.MaxInt64/float64(2*time.Second) {
		return 0
	}
	return max(time.Duration(*seconds*float64(time.Second)), 1)
}

func (r *parser) whole(key string) *uint64 {
	s, ok := r.word(key)
	if !ok {
		return nil
	}
	n, err := strconv.ParseUint(s.value, 10, 64)
	if err != nil {
		r.fail(s, "%s must be a whole number from 0 up, not %s", key, text.Quote(s.value))
	}
	return &n
}

// yes reads YES, which is the default, or NO.
func (r *parser) yes(key string) bool {
	s, _ := r.word(key)
	answer := strings.ToUpper(s.value)
	if !slices.Contains([]string{"", "YES", "Y", "NO", "N"}, answer) {
		r.fail(s, "%s must be YES or NO, not %s", key, text.Quote(s.value))
	}
	return !strings.HasPrefix(answer, "N")
}
