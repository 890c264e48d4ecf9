//go:build unix

package faults

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

const dashboardToken = "sesame"

// process is a program that can be killed and started again.
type process struct {
	t       testing.TB
	args    []string
	env     []string
	logPath string
	cmd     *exec.Cmd // nil while it is not running
	// spent is the processor time of its runs that have ended.
	spent time.Duration
}

// newProcess starts a program. If the test fails, its log is shown.
func newProcess(t testing.TB, env []string, args ...string) *process {
	p := &process{t: t, args: args, env: env, logPath: filepath.Join(t.TempDir(), "log")}
	t.Cleanup(func() {
		p.kill()
		if log := p.log(); t.Failed() {
			t.Logf("the log of %s ends:\n%s", filepath.Base(args[0]), log[max(0, len(log)-3000):])
		}
	})
	p.start()
	return p
}

func (p *process) start() {
	log := testrig.Must(os.OpenFile(p.logPath, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600))(p.t)
	defer log.Close()
	p.cmd = exec.Command(p.args[0], p.args[1:]...)
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = p.env, log, log
	testrig.Check(p.t, p.cmd.Start())
}

func (p *process) signal(s syscall.Signal) { testrig.Check(p.t, p.cmd.Process.Signal(s)) }

// crawl lets the process run for a twentieth of the time, until stop is called.
func (p *process) crawl() (stop func()) {
	const turn = 5 * time.Millisecond
	ctx, cancel := context.WithCancel(context.Background())
	var crawling sync.WaitGroup
	crawling.Go(func() {
		for wire.Sleep(ctx, turn) {
			p.signal(syscall.SIGSTOP)
			wire.Sleep(ctx, 19*turn)
			p.signal(syscall.SIGCONT)
		}
	})
	stop = func() { cancel(); crawling.Wait() }
	p.t.Cleanup(stop)
	return stop
}

// wait returns the exit code, which is -1 after a fatal signal.
func (p *process) wait() int {
	running := p.cmd.Process
	defer time.AfterFunc(testrig.Patience, func() {
		p.t.Errorf("%s does not exit", p.args[0])
		_ = running.Kill() // which fails if it just has
	}).Stop()
	_ = p.cmd.Wait() // the code says the same
	code := p.cmd.ProcessState.ExitCode()
	p.cmd, p.spent = nil, p.spent+p.cmd.ProcessState.UserTime()+p.cmd.ProcessState.SystemTime()
	return code
}

func (p *process) kill() {
	if p.cmd == nil {
		return
	}
	p.signal(syscall.SIGKILL)
	if code := p.wait(); code != -1 {
		p.t.Errorf("%s had exited by itself, with code %d", p.args[0], code)
	}
}

// terminate asks the process to stop, which must be no failure.
func (p *process) terminate() {
	p.signal(syscall.SIGTERM)
	if code := p.wait(); code > 0 {
		p.t.Errorf("%s exited with code %d at SIGTERM", p.args[0], code)
	}
}

func (p *process) log() []byte { return testrig.Must(os.ReadFile(p.logPath))(p.t) }

func (p *process) logged(text string) bool { return bytes.Contains(p.log(), []byte(text)) }

// get fetches a path from the address that the process has logged last.
func (p *process) get(path string) (status int, body []byte) {
	var urls [][]byte
	testrig.Eventually(p.t, "an HTTP address in the log", func() bool {
		urls = regexp.MustCompile(`http://[\d.:]+`).FindAll(p.log(), -1)
		return len(urls) >= bytes.Count(p.log(), []byte(`"starting"`)) && len(urls) > 0
	})
	response, err := http.Get(strings.Replace(string(urls[len(urls)-1]), "//", "//:"+dashboardToken+"@", 1) + path)
	if err != nil { // as while the process restarts
		return 0, nil
	}
	defer response.Body.Close()
	return response.StatusCode, testrig.Must(io.ReadAll(response.Body))(p.t)
}

func (p *process) ready() bool {
	status, _ := p.get("/readyz")
	return status == http.StatusOK
}

func (p *process) awaitReady() { testrig.Eventually(p.t, "/readyz", p.ready) }

func (p *process) metric(name string) float64 {
	p.t.Helper()
	var match [][]byte
	testrig.Eventually(p.t, "the metric "+name, func() bool { // which is left out until it is known
		_, body := p.get("/metrics")
		match = regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + ` (\S+)$`).FindSubmatch(body)
		return match != nil
	})
	return testrig.Must(strconv.ParseFloat(string(match[1]), 64))(p.t)
}

// exports reports whether any of the metrics is there.
func (p *process) exports(names ...string) bool {
	_, body := p.get("/metrics")
	return regexp.MustCompile(`(?m)^(` + strings.Join(names, "|") + `)[ {]`).Match(body)
}
