package manual

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// The README's programs need a clone and the wheel, so tools/deploytest runs them.

// block is a page's block of code, and the text from there to the next heading.
type block struct{ language, code, after string }

func blocksOf(t *testing.T, page string) (blocks []block) {
	text := string(testrig.Must(fs.ReadFile(tree, page))(t))
	for _, at := range codeBlock.FindAllStringIndex(text, -1) {
		language, code, _ := strings.Cut(strings.Trim(text[at[0]:at[1]], "`"), "\n")
		after, _, _ := strings.Cut(codeBlock.ReplaceAllString(text[at[1]:], ""), "\n#")
		blocks = append(blocks, block{language, code, after})
	}
	return blocks
}

func forEachPage(t *testing.T, test func(t *testing.T, page string)) {
	for _, page := range testrig.Must(fs.Glob(tree, "docs/*.md"))(t) {
		t.Run(filepath.Base(page), func(t *testing.T) { test(t, page) })
	}
}

// folderWithExamples stands for the top of a clone.
func folderWithExamples(t *testing.T) string {
	dir := t.TempDir()
	testrig.Check(t, os.CopyFS(filepath.Join(dir, "examples"), testrig.Must(fs.Sub(tree, "examples"))(t)))
	return dir
}

func run(t *testing.T, dir string, env []string, args ...string) []byte {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, env, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

var (
	exampleCommand = regexp.MustCompile(`(?m)^myrmex (\w+ examples/[^#\n]*)`)
	number         = regexp.MustCompile(`\b\d[\d,]*(?:\.(\d+))?\b`)
	// workedPages give the cost after each command, and quote the files that it reads and writes.
	workedPages = []string{"docs/examples.md", "docs/order.md"}
)

func TestCommandsOnTheExamplesDoAsShown(t *testing.T) {
	myrmex := testenv.Binary(t, "myrmex")
	forEachPage(t, func(t *testing.T, page string) {
		dir, blocks, worked := folderWithExamples(t), blocksOf(t, page), slices.Contains(workedPages, page)
		for _, b := range blocks {
			for _, command := range exampleCommand.FindAllStringSubmatch(b.code, -1) {
				if strings.Contains(command[1], "--nats") || strings.Contains(command[1], "--http") {
					continue // it needs a port that may be taken
				}
				var result struct{ Cost float64 }
				out := run(t, dir, []string{"HOME=" + dir}, slices.Concat([]string{myrmex}, strings.Fields(command[1]), []string{"--json"})...)
				testrig.Check(t, json.Unmarshal(out, &result))
				if worked && number.MatchString(b.after) && !shows(b.after, result.Cost) {
					t.Errorf("%s gives the cost %v, but the page says:%s", command[0], result.Cost, b.after)
				}
			}
		}
		for _, b := range blocks {
			if worked && b.language == "csv" && !quotesAFile(t, dir, b.code) {
				t.Errorf("no file has the lines\n%s", b.code)
			}
		}
	})
}

// shows reports whether one of the text's numbers is the cost, rounded.
func shows(text string, cost float64) bool {
	return slices.ContainsFunc(number.FindAllStringSubmatch(text, -1), func(n []string) bool {
		return strings.ReplaceAll(n[0], ",", "") == strconv.FormatFloat(cost, 'f', len(n[1]), 64)
	})
}

func quotesAFile(t *testing.T, dir, quote string) bool {
	files := slices.Concat(testrig.Must(filepath.Glob(filepath.Join(dir, "*.csv")))(t), testrig.Must(filepath.Glob(filepath.Join(dir, "examples", "*.csv")))(t))
	return slices.ContainsFunc(files, func(file string) bool {
		lines := slices.Collect(strings.Lines(string(testrig.Must(os.ReadFile(file))(t))))
		return !slices.ContainsFunc(slices.Collect(strings.Lines(quote)), func(line string) bool { return !slices.Contains(lines, line) })
	})
}

var (
	flagName    = regexp.MustCompile(`--[a-z][a-z0-9-]*`)
	quotedFlags = regexp.MustCompile("`(?:myrmex |coordinator |worker |--)[^`]*`")
	subcommand  = regexp.MustCompile(`(?m)^  ([a-z]+)  +\S`)
)

func TestTheFlagsThatAreNamedExist(t *testing.T) {
	helpOf := func(program string, command ...string) string {
		return string(run(t, "", nil, slices.Concat([]string{testenv.Binary(t, program)}, command, []string{"--help"})...))
	}
	help := helpOf("myrmex") + helpOf("coordinator") + helpOf("worker")
	for _, command := range subcommand.FindAllStringSubmatch(helpOf("myrmex"), -1) {
		help += helpOf("myrmex", command[1])
	}
	flags := flagName.FindAllString(help, -1)
	forEachPage(t, func(t *testing.T, page string) {
		for _, flag := range flagName.FindAllString(strings.Join(quotedFlags.FindAllString(prose(t, page), -1), " "), -1) {
			if !slices.Contains(flags, flag) {
				t.Errorf("no program has %s", flag)
			}
		}
	})
}

const module = "github.com/myrmex-gtsp/myrmex"

// importable are the packages that a block of Go may use.
var importable = []string{
	"fmt", "math", "time", "errors", "os",
	module, module + "/pkg/gtsp", module + "/pkg/format", module + "/pkg/colony", module + "/pkg/island", module + "/pkg/transport",
}

var declaration = regexp.MustCompile(`(?m)^(\w[\w, ]*) :=`)

// goProgram makes a block the body of a function that has a ctx and returns an error.
func goProgram(code string) string {
	var imports string
	for _, path := range importable {
		if regexp.MustCompile(`\b` + filepath.Base(path) + `\.[A-Z]`).MatchString(code) {
			imports += strconv.Quote(path) + "\n"
		}
	}
	for _, names := range declaration.FindAllStringSubmatch(code, -1) {
		code += "use(" + strings.ReplaceAll(names[1], "_", "nil") + ")\n"
	}
	return fmt.Sprintf(`package main
import ("context"; %s)
func use(...any) {}
func run(ctx context.Context) (err error) {
%s
return err
}
func main() { if err := run(context.Background()); err != nil { panic(err) } }
`, imports, code)
}

func TestGoProgramsRun(t *testing.T) {
	testenv.Slow(t)
	forEachPage(t, func(t *testing.T, page string) {
		for _, b := range blocksOf(t, page) {
			if b.language != "go" {
				continue
			}
			dir := folderWithExamples(t)
			source, program := filepath.Join(dir, "main.go"), filepath.Join(dir, "main.exe")
			testrig.Check(t, os.WriteFile(source, []byte(goProgram(b.code)), 0o644))
			run(t, testenv.Root(t), nil, "go", "build", "-ldflags=-w", "-o", program, source)
			if !strings.Contains(b.code, "nats://") {
				run(t, dir, []string{"HOME=" + dir}, program)
			}
		}
	})
}
