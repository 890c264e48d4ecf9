package deploytest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	// lastComment is what a Go or Python block says that it prints.
	lastComment = regexp.MustCompile(`(?://|#) ([^\n]+)\n$`)
)

const goProgram = `package main

import (
	"context"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex"
)

func main() {
	ctx := context.Background()
%s}
`

// stranger follows the README's blocks, whose coordinator is still running.
const stranger = `export XDG_CONFIG_HOME=$PWD/elsewhere
myrmex jobs --nats nats://127.0.0.1:4222 2>&1 | grep 'refused the credentials'
python3 -c 'import urllib.request as r; r.build_opener(r.ProxyHandler({})).open("http://127.0.0.1:8080/api/jobs")' 2>&1 | grep 'Error 401'
`

// TestREADME pastes the README's blocks, in order, into one shell on a terminal
// in a fresh clone. The shell has a network of its own with nothing but
// loopback, so the default ports are free, and what it starts ends with it.
func TestREADME(t *testing.T) {
	isolated := []string{"unshare", "--map-root-user", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"}
	need(t, slices.Concat(isolated, []string{"ip", "link", "set", "lo", "up"})...)
	need(t, "script", "--version")
	need(t, systemPython, "-c", "import ensurepip")
	repository, gitEnv := commitCheckout(t)
	dir, bin := t.TempDir(), t.TempDir()
	clone := command(dir, "git", "clone", "--quiet", repository, ".")
	clone.Env = gitEnv
	run(t, clone)
	for _, module := range []string{".", "tools"} {
		run(t, command(dir, "go", "-C", module, "mod", "download"))
	}

	script, shown := pasteREADME(t, dir)
	pasted := filepath.Join(t.TempDir(), "pasted.sh")
	check(t, os.WriteFile(pasted, []byte(script+stranger), 0o644))
	// As the namespace's first process, script would take an orphan's exit status for the shell's.
	const first = `ip link set lo up && script --quiet --return --command "bash -e $0" /dev/null; exit $?`
	shell := command(dir, slices.Concat(isolated, []string{"sh", "-c", first, pasted})...)
	shell.Env = append(slices.DeleteFunc(gitEnv, func(v string) bool { return strings.HasPrefix(v, "MYRMEX_") }),
		"XDG_CONFIG_HOME="+t.TempDir(), "GOENV="+run(t, command("", "go", "env", "GOENV")),
		"GOBIN="+bin, "PATH="+strings.Join([]string{bin, filepath.Dir(run(t, command("", "which", "go"))), "/usr/sbin:/usr/bin:/sbin:/bin"}, ":"),
		// CI runs all tests by itself, so here "go test" runs only the examples.
		"GOFLAGS=-trimpath -ldflags=-w -vet=off -run=^Example", "CGO_ENABLED=0", "GOPROXY=off", "PIP_NO_INDEX=1",
	)
	printed := run(t, shell) + "\r"
	for _, line := range shown {
		if !strings.Contains(printed, line+"\r") {
			t.Errorf("the README shows %q, but the terminal had:\n%s", line, printed)
		}
	}
}

// pasteREADME returns the README's blocks as a script, and the lines that it shows as their output.
func pasteREADME(t *testing.T, dir string) (script string, shown []string) {
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join(dir, name))
		check(t, err)
		return string(data)
	}
	var languages []string
	for _, block := range codeBlock.FindAllStringSubmatch(read("README.md"), -1) {
		language, code := block[1], block[2]
		languages = append(languages, language)
		switch language {
		case "sh":
			script += code
		case "text":
			shown = append(shown, slices.DeleteFunc(strings.Split(code, "\n"), func(line string) bool { return line == "" || line == "…" })...)
		case "csv":
			if file := read("examples/errands.csv"); code != file {
				t.Errorf("the README shows\n%s\nbut the file holds\n%s", code, file)
			}
		case "go":
			script += fmt.Sprintf("mkdir pasted && cat >pasted/main.go <<'END'\n"+goProgram+"END\ngo run ./pasted\n", code)
			shown = append(shown, lastComment.FindStringSubmatch(code)[1])
		case "python":
			script += "python3 - <<'END'\n" + code + "END\n"
			shown = append(shown, lastComment.FindStringSubmatch(code)[1])
		default:
			t.Errorf("no test reads a block of %q", language)
		}
	}
	for _, language := range []string{"csv", "sh", "text", "go", "python"} {
		if !slices.Contains(languages, language) {
			t.Errorf("the README has no block of %s", language)
		}
	}
	return script, shown
}
