package deploytest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

const (
	// patience bounds every wait. It is far beyond what a busy machine needs.
	patience = 3 * time.Minute
	// testVersion is stamped on, or tagged for, all that the tests build.
	testVersion = "v0.99.0"
)

// need skips the test unless the command succeeds, or fails it if
// MYRMEX_TEST_STRICT is set. That is the rule of internal/testkit/testenv, which this
// module cannot import without a replace directive.
func need(t *testing.T, args ...string) {
	t.Helper()
	if testing.Short() {
		t.Skip("left out by -short")
	}
	if _, err := output(command("", args...)); err != nil {
		if os.Getenv("MYRMEX_TEST_STRICT") != "" {
			t.Fatal("needs ", err)
		}
		t.Skip("needs", err)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkout(t *testing.T) ship.Source {
	t.Helper()
	source, err := ship.Checkout(t.Context(), testVersion)
	check(t, err)
	return source
}

func command(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = dir
	return cmd
}

// output returns what the command printed. One that hangs is killed in time
// for the test to remove its containers.
func output(cmd *exec.Cmd) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second
	err := cmd.Start()
	if err == nil {
		defer time.AfterFunc(3*patience, func() { _ = cmd.Process.Kill() }).Stop()
		err = cmd.Wait()
	}
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, &stdout, &stderr)
	}
	return strings.TrimSpace(stdout.String()), err
}

func run(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	out, err := output(cmd)
	check(t, err)
	return out
}

func feeding(stdin string, cmd *exec.Cmd) *exec.Cmd {
	cmd.Stdin = strings.NewReader(stdin)
	return cmd
}

// background starts a command for the length of the test. Its result waits until
// the command has printed a match of a pattern, and returns that.
func background(t *testing.T, cmd *exec.Cmd) (says func(pattern string) string) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	check(t, err)
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	check(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() }) // it may have ended
	return func(pattern string) (match string) {
		t.Helper()
		eventually(t, pattern, func() error {
			said := read(t, log.Name())
			match = regexp.MustCompile(pattern).FindString(said)
			return failUnless(match != "", "it has said %q", said)
		})
		return match
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func failUnless(holds bool, format string, args ...any) error {
	if holds {
		return nil
	}
	return fmt.Errorf(format, args...)
}

// interrupted ends at the first Ctrl-C, which fails the tests, so that they remove what they made.
var interrupted = func() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop)
	return ctx
}()

// eventually calls try until it succeeds.
func eventually(t *testing.T, what string, try func() error) {
	t.Helper()
	check(t, context.Cause(interrupted))
	ctx, cancel := context.WithTimeout(interrupted, patience)
	defer cancel()
	for err := try(); err != nil; err = try() {
		select {
		case <-ctx.Done():
			t.Fatalf("gave up waiting for %s: %v", what, err)
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

// result is what myrmex solve --json prints.
type result struct {
	Cost       float64
	Tour       []int
	Iterations int
}
