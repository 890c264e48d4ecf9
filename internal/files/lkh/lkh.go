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
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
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
	// Fleet comes from SALESMEN or VEHICLES, MTSP_OBJECTIVE and DISTANCE. Depot, from 1, is where its routes start.
	Fleet gtsp.Fleet
	Depot int
	// Ignored lists the keys that only tune LKH, and Unwritten those that name
	// an output in a format that we do not write.
	Ignored, Unwritten []string
}

// ReadFile reads the parameter file at path.
func ReadFile(ctx context.Context, path string) (Parameters, error) {
	return text.ReadFile(ctx, text.Dialect{}, path, read)
}

// parser holds the last value of each key, as LKH does.
type parser struct {
	Parameters
	tourFile, outputTourFile string
	runLimit, totalLimit     time.Duration
	passesOptimum            bool
	usesAllLine              int // that of MTSP_MIN_SIZE = 1
}

func read(src *text.Source) (Parameters, error) {
	var p parser
	lines := bufio.NewScanner(src)
	for number := 1; !src.Failed() && lines.Scan(); number++ {
		line := table.Trim(lines.Text())
		end := strings.IndexAny(line+" ", " \t\u00a0=:")
		key, value := strings.ToUpper(line[:end]), table.Trim(strings.TrimLeft(table.Trim(line[end:]), "=:"))
		if key == "EOF" {
			break
		}
		p.set(src, number, key, value)
	}
	switch {
	case lines.Err() != nil:
		src.Fail(0, "a line is longer than the limit of %d KiB", bufio.MaxScanTokenSize>>10)
	case p.ProblemFile == "":
		src.Fail(0, "PROBLEM_FILE is missing")
	case p.usesAllLine > 0 && p.Fleet.Vehicles > 1:
		src.CannotKeep(p.usesAllLine, "MTSP_MIN_SIZE asks that every salesman has a stop", "write 0")
	case p.passesOptimum:
		p.Optimum = nil
	}
	p.TourFiles = slices.DeleteFunc(slices.Compact([]string{p.tourFile, p.outputTourFile}), func(file string) bool { return file == "" })
	p.TimeLimit = min(cmp.Or(p.runLimit, p.totalLimit), cmp.Or(p.totalLimit, p.runLimit))
	return p.Parameters, nil
}

// set takes a key's value. A path is the rest of the line, and any other value
// is one word, so that a remark may follow it.
func (p *parser) set(src *text.Source, line int, key, value string) {
	files := map[string]*string{"PROBLEM_FILE": &p.ProblemFile, "INITIAL_TOUR_FILE": &p.InitialTourFile, "TOUR_FILE": &p.tourFile, "OUTPUT_TOUR_FILE": &p.outputTourFile}
	limits := map[string]*time.Duration{"TIME_LIMIT": &p.runLimit, "TOTAL_TIME_LIMIT": &p.totalLimit}
	word := value[:strings.IndexAny(value+" ", " \t#")]
	number, notNumber := strconv.ParseFloat(word, 64)
	whole, notWhole := strconv.ParseUint(word, 10, 64)
	must := func(holds bool, be string) {
		if !holds {
			src.Fail(line, "%s must be %s, not %s", key, be, text.Quote(word))
		}
	}
	switch problem, changesProblem := problemKeys[key]; {
	case key == "" || key == "COMMENT" || key[0] == '#' || slices.Contains(p.Ignored, key) || slices.Contains(p.Unwritten, key):
	case files[key] != nil:
		*files[key] = strings.Trim(value, `"`)
		must(value != "", "a path")
	case limits[key] != nil:
		*limits[key] = duration(number)
		must(notNumber == nil && number >= 0, "a number from 0 up")
	case key == "OPTIMUM":
		p.Optimum = &number
		must(notNumber == nil && text.Finite(number), "a number")
	case key == "SEED":
		p.Seed = &whole
		must(notWhole == nil, "a whole number from 0 up")
	case key == "SCALE":
		p.Scale = int(min(whole, math.MaxInt32))
		must(notWhole == nil, "a whole number")
	case key == "SALESMEN" || key == "VEHICLES":
		p.Fleet.Vehicles = int(min(whole, gtsp.MaxNodes))
		must(notWhole == nil, "a whole number")
	case key == "DEPOT":
		p.Depot = int(min(whole, math.MaxInt32))
		must(notWhole == nil && whole > 0, "a node's number")
	case key == "DISTANCE":
		p.Fleet.MaxRoute = number
		must(notNumber == nil && number >= 0 && text.Finite(number), "a number from 0 up")
	case key == "MTSP_OBJECTIVE" && objectives[strings.ToUpper(word)] != "":
		p.Fleet.Objective = objectives[strings.ToUpper(word)]
	case key == "MTSP_MIN_SIZE" && word == "1":
		p.usesAllLine = line
	case key == "STOP_AT_OPTIMUM":
		p.passesOptimum = isAmong(word, "NO N")
		must(isAmong(word, "YES Y NO N"), "YES or NO")
	case slices.Contains(tuningKeys, key):
		p.Ignored = append(p.Ignored, key)
	case key == "MTSP_SOLUTION_FILE" || key == "SINTEF_SOLUTION_FILE":
		p.Unwritten = append(p.Unwritten, key)
	case !changesProblem:
		src.Fail(line, "unknown key %s; if it does not change the problem, delete its line", text.Quote(key))
	case !isAmong(word, problem.idle):
		src.CannotKeep(line, key+" "+problem.effect, "delete its line")
	}
}

var objectives = map[string]gtsp.Objective{"MINSUM": gtsp.Total, "MINMAX": gtsp.Longest}

func isAmong(word, words string) bool {
	return slices.Contains(strings.Fields(words), strings.ToUpper(word))
}

// duration returns 0 for no limit, which programs write as a huge number.
func duration(seconds float64) time.Duration {
	if seconds >= math.MaxInt64/float64(2*time.Second) {
		return 0
	}
	return max(time.Duration(seconds*float64(time.Second)), 1)
}
