package manual

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// startService starts a program for the length of the test, and returns its log up to a line that matches ready.
func startService(t *testing.T, dir string, env []string, ready, program string, args ...string) (log string) {
	cmd := exec.CommandContext(testrig.Context(t), testenv.Binary(t, program), append(args, "--http", "127.0.0.1:0")...)
	cmd.Dir, cmd.Env = dir, env
	stderr := testrig.Must(cmd.StderrPipe())(t)
	testrig.Check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's end has killed it
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		log += lines.Text() + "\n"
		if strings.Contains(lines.Text(), ready) {
			go func() { _, _ = io.Copy(io.Discard, stderr) }()
			return log
		}
	}
	t.Fatalf("%s ended:\n%s", program, log)
	return ""
}

// Only the port differs from the page, since that one may be taken.
func TestCurlDoesAsShown(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the page has Linux's configuration folder")
	}
	bash := testenv.Program(t, "bash")
	testenv.Program(t, "curl")
	testenv.Program(t, "jq")
	dir := folderWithExamples(t)
	env := []string{"HOME=" + dir, "PATH=" + os.Getenv("PATH")}
	log := startService(t, dir, env, "leading", "coordinator", "--nats-listen", "127.0.0.1:0")
	startService(t, dir, env, "", "worker", "--slots", "1", "--nats", regexp.MustCompile(`nats://[\d.:]+`).FindString(log))
	port := regexp.MustCompile(`http://127.0.0.1:(\d+)`).FindStringSubmatch(log)[1]

	var script, shown string
	for _, b := range blocksOf(t, "docs/api.md") {
		if b.language == "sh" {
			script += strings.ReplaceAll(b.code, "8080", port)
		} else {
			shown += b.code
		}
	}
	const isGone = `curl -sH "$auth" "$api/jobs" | jq .total`
	printed := string(run(t, dir, env, bash, "-e", "-o", "pipefail", "-c", script+isGone))
	if shown == "" || !strings.HasPrefix(printed, shown) || !strings.HasSuffix(printed, "}\n1\n") {
		t.Errorf("the page shows\n%s\nbut the shell printed\n%s", shown, printed)
	}
}
