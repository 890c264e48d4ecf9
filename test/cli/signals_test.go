//go:build unix

package cli

import (
	"bufio"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// Under nohup the programs would inherit an ignored SIGHUP, and never hear the
// tests hang up. A signal that is caught here is back at its default in a child.
func init() {
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
}

// closedPipe returns a pipe whose reader has ended.
func closedPipe(t *testing.T) *os.File {
	t.Helper()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	t.Cleanup(func() { writer.Close() })
	return writer
}

func TestCtrlCOnAPipelineKeepsTheTour(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	solve := u.prepare("myrmex", "solve points.gtsp --threads 1 --output best.tour"+endless)
	solve.cmd.Stdout, solve.cmd.Stderr = writer, writer
	solve.start()
	if line, err := bufio.NewReader(reader).ReadString('\n'); !strings.Contains(line, "iteration") {
		t.Fatalf("got %q and %v", line, err)
	}
	reader.Close() // as tee does at Ctrl-C
	solve.signal(os.Interrupt).exits(0)
	u.run(0, "check points.gtsp best.tour")
}

func TestAnInterruptedTourThatNobodyReadsIsRescued(t *testing.T) {
	u := newUser(t)
	u = u.with("XDG_CACHE_HOME=" + u.path("Library/Caches"))
	u.generate("points.gtsp", 100, 1)
	solve := u.prepare("myrmex", "solve points.gtsp --threads 1"+endless)
	solve.cmd.Stdout = closedPipe(t)
	u.showOnTerminal(solve, &solve.cmd.Stderr, &solve.stderr).says(`best \d+`)
	solve.signal(syscall.SIGHUP).exits(1)
	rescued, _ := filepath.Glob(u.path("Library/Caches/myrmex/unsaved-*.json"))
	if len(rescued) != 1 {
		t.Fatalf("got the files %v: %v", rescued, solve)
	}
	u.run(0, "check points.gtsp", rescued[0])
}

func TestAReaderThatLeavesEndsTheCommandQuietly(t *testing.T) {
	u := newUser(t)
	u.write("picks.csv", picks)
	for command, code := range map[string]int{
		"solve picks.csv": 141, "campaign picks.csv": 141, "solve picks.csv --output a.tour": 0, "campaign picks.csv --output a.csv": 0,
	} {
		p := u.prepare("myrmex", command+" --quiet")
		p.cmd.Stdout = closedPipe(t)
		if p.start().exits(code).stderr.String() != "" {
			t.Error(p)
		}
	}
}

func TestAHangUpLeavesACoordinatorsJobRunning(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	solve := u.startOnTerminal("solve points.gtsp --output best.tour" + endless)
	solve.says(`best \d+`)
	solve.signal(syscall.SIGHUP).exits(0).says("the job goes on")
	u.run(0, "check points.gtsp best.tour")
	if job := u.jobs()[0]; job.State != "running" {
		t.Errorf("the job is %s", job.State)
	}
}

func TestASolveUnderNohupGoesOn(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	solve := u.prepare("myrmex", "solve points.gtsp --threads 1 --time-limit 3s --json")
	solve.cmd.Path, solve.cmd.Args = "/bin/sh", append([]string{"sh", "-c", `trap "" HUP; exec "$@"`, "sh"}, solve.cmd.Args...)
	u.showOnTerminal(solve, &solve.cmd.Stderr, &solve.stderr).says(`iteration|reading|queued`)
	if got := solve.signal(syscall.SIGHUP).exits(0).result(); got.StopReason != "time_limit" {
		t.Errorf("got %+v", got)
	}
}

func TestAnInterruptedCampaignIsFoundUnderAnotherSpelling(t *testing.T) {
	u := newUser(t)
	u = u.with("XDG_CACHE_HOME=" + u.path("Library/Caches"))
	command := u.stuckCampaign()
	running := u.startOnTerminal(command + " --threads 1")
	running.says(`2/4 runs`)
	running.signal(syscall.SIGHUP).exits(1)
	u.unstick()
	u.run(0, strings.Replace(command, "set", "./set/", 1)).says("2 of 4 runs finished earlier")
	if left, _ := filepath.Glob(u.path("Library/Caches/myrmex/*.csv")); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}
