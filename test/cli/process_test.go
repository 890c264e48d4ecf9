package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// user runs programs in a folder of their own, which is also their home.
type user struct {
	t   *testing.T
	dir string
	env []string
}

func newUser(t *testing.T) *user {
	t.Helper()
	testenv.Slow(t)
	t.Parallel()
	dir := t.TempDir()
	return &user{t: t, dir: dir, env: []string{"HOME=" + dir, "LocalAppData=" + dir, "AppData=" + dir, "SystemRoot=" + os.Getenv("SystemRoot")}}
}

// with returns the same user with more variables.
func (u *user) with(env ...string) *user {
	return &user{t: u.t, dir: u.dir, env: append(env, u.env...)}
}

func (u *user) path(name string) string { return filepath.Join(u.dir, name) }

func (u *user) write(name, content string) {
	u.t.Helper()
	if err := os.MkdirAll(filepath.Dir(u.path(name)), 0o700); err != nil {
		u.t.Fatal(err)
	}
	if err := os.WriteFile(u.path(name), []byte(content), 0o600); err != nil {
		u.t.Fatal(err)
	}
}

// read returns "" for a file that does not exist.
func (u *user) read(name string) string {
	content, _ := os.ReadFile(u.path(name))
	return string(content)
}

// generate writes an instance with five nodes a cluster.
func (u *user) generate(name string, clusters, seed int) {
	u.t.Helper()
	u.write(name, u.run(0, fmt.Sprintf("generate --nodes %d --clusters %d --seed %d", 5*clusters, clusters, seed)).stdout.String())
}

// run runs myrmex with the words of line and then args, and demands an exit code.
func (u *user) run(code int, line string, args ...string) *process {
	u.t.Helper()
	return u.start("myrmex", line, args...).exits(code)
}

// solve returns the result of a solve that must succeed.
func (u *user) solve(line string, args ...string) format.Result {
	u.t.Helper()
	return u.run(0, "solve --json "+line, args...).result()
}

func (u *user) start(program, line string, args ...string) *process {
	u.t.Helper()
	return u.prepare(program, line, args...).start()
}

func (u *user) prepare(program, line string, args ...string) *process {
	u.t.Helper()
	p := &process{t: u.t, ended: make(chan struct{})}
	p.cmd = exec.Command(testenv.Binary(u.t, program), append(strings.Fields(line), args...)...)
	p.cmd.Dir, p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = u.dir, u.env, &p.stdout, &p.stderr
	return p
}

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr stream
	ended          chan struct{}
}

func (p *process) start() *process {
	p.t.Helper()
	if err := p.cmd.Start(); err != nil {
		p.t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait() // exits reads the outcome from ProcessState
		close(p.ended)
	}()
	p.t.Cleanup(p.kill)
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.ended
}

func (p *process) String() string {
	return fmt.Sprintf("%s\nstdout: %.2000s\nstderr: %s", strings.Join(p.cmd.Args, " "), &p.stdout, &p.stderr)
}

func (p *process) exits(code int) *process {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(testrig.Patience):
		p.t.Fatalf("it did not end: %v", p)
	}
	if p.cmd.ProcessState.ExitCode() != code {
		p.t.Fatalf("got %v, want exit code %d: %v", p.cmd.ProcessState, code, p)
	}
	return p
}

// says waits until standard error matches pattern, and returns the match.
func (p *process) says(pattern string) string {
	p.t.Helper()
	want := regexp.MustCompile(pattern)
	testrig.Eventually(p.t, pattern, func() bool {
		select {
		case <-p.ended:
			return true
		default:
			return want.MatchString(p.stderr.String())
		}
	})
	match := want.FindString(p.stderr.String())
	if match == "" {
		p.t.Fatalf("it ended without saying %q: %v", pattern, p)
	}
	return match
}

func (p *process) decode(into any) {
	p.t.Helper()
	if err := json.Unmarshal([]byte(p.stdout.String()), into); err != nil {
		p.t.Fatalf("%v: %v", err, p)
	}
}

func (p *process) result() (r format.Result) {
	p.t.Helper()
	p.decode(&r)
	return r
}

func (p *process) line() string { return strings.TrimSuffix(p.stdout.String(), "\n") }

// stream is output that can be read while it is written.
type stream struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (s *stream) Write(b []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(b)
}

func (s *stream) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}
