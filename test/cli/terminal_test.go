//go:build unix

package cli

import (
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// startOnTerminal starts myrmex with a terminal for its standard error.
func (u *user) startOnTerminal(line string) *process {
	u.t.Helper()
	p := u.prepare("myrmex", line)
	return u.showOnTerminal(p, &p.cmd.Stderr, &p.stderr)
}

// showOnTerminal starts p with a terminal for one of its outputs.
func (u *user) showOnTerminal(p *process, output *io.Writer, shown *stream) *process {
	u.t.Helper()
	screen, terminal, err := pty.Open()
	if err != nil {
		u.t.Fatal(err)
	}
	u.t.Cleanup(func() { screen.Close() })
	defer terminal.Close()
	*output = terminal
	go io.Copy(shown, screen) //nolint:errcheck // it ends with an error when the terminal closes
	return p.start()
}

func (p *process) signal(s os.Signal) *process {
	p.t.Helper()
	if err := p.cmd.Process.Signal(s); err != nil {
		p.t.Fatalf("%v: %v", err, p)
	}
	return p
}

func TestAnInterruptedSolveGivesItsBestTour(t *testing.T) {
	for name, c := range map[string]struct {
		flags, progress string
		signal          os.Signal
	}{
		"Ctrl-C":    {"--stall 999999999", `s  iteration \d+  best \d+  stall \d+/999999999`, os.Interrupt},
		"SIGTERM":   {"", `best \d+`, syscall.SIGTERM},
		"SIGHUP":    {"", `best \d+`, syscall.SIGHUP},
		"portfolio": {"--seeds 3", `\[-+\] 0/3 runs.*best \d+`, os.Interrupt},
		"over NATS": {"--nats", `best \d+`, os.Interrupt},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.generate("points.gtsp", 100, 1)
			if c.flags == "--nats" {
				c.flags += " " + u.startServices(1)
			}
			solve := u.startOnTerminal("solve points.gtsp --threads 1 --json --output best.json " + c.flags + endless)
			solve.says(c.progress)
			if got := solve.signal(c.signal).exits(0).result(); got.StopReason != "cancelled" || len(got.Tour) != 100 {
				t.Errorf("got %+v", got)
			}
			if u.read("best.json") != solve.stdout.String() {
				t.Errorf("the file has %s, but %v", u.read("best.json"), solve)
			}
			u.run(0, "check points.gtsp best.json")
		})
	}
}

func TestATourIsPrintedEvenIfItsFileCannotBeWritten(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 150, 1)
	u.write("gone/note", "")
	solve := u.startOnTerminal("solve points.gtsp --threads 1 --output gone/best.tour" + endless)
	solve.says(`best \d+`)
	if err := os.RemoveAll(u.path("gone")); err != nil {
		t.Fatal(err)
	}
	_, tour, _ := strings.Cut(solve.signal(os.Interrupt).exits(1).line(), "\ntour")
	u.write("printed.tour", tour)
	u.run(0, "check points.gtsp printed.tour")
}

func TestCtrlCEndsASolveThatWaitsForItsInput(t *testing.T) {
	u := newUser(t)
	solve := u.prepare("myrmex", "solve - --http 127.0.0.1:0")
	if _, err := solve.cmd.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	solve.start().says("Dashboard")
	solve.signal(os.Interrupt).exits(1).says("interrupted before")
}

func TestCtrlCLeavesAWaitedJobRunning(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	id := u.run(0, "solve points.gtsp --detach"+endless).line()
	wait := u.startOnTerminal("wait --json " + id)
	wait.says(`best \d+`)
	if got := wait.signal(os.Interrupt).exits(0).result(); len(got.Tour) != 100 || u.jobs()[0].State != "running" {
		t.Errorf("got %+v and the jobs %+v", got, u.jobs())
	}
}

func TestALostConnectionShowsInPlaceOfOldNews(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	nats := testrig.NATS(t, &server.Options{JetStream: true, StoreDir: t.TempDir()})
	u.startCoordinator(nats.ClientURL(), 1)
	solve := u.startOnTerminal("solve points.gtsp --nats " + nats.ClientURL() + endless)
	solve.says(`best \d+`)
	nats.Shutdown()
	solve.says("the connection to NATS is lost")
	solve.says("(?s)no news.*no news")
	if _, since, _ := strings.Cut(solve.stderr.String(), "no news"); strings.Contains(since, "iteration") || strings.Contains(since, "buffer") {
		t.Errorf("it went on to show %q", since)
	}
}

func TestAnInterruptedCampaignKeepsItsFinishedRuns(t *testing.T) {
	u := newUser(t)
	running := u.startOnTerminal(u.stuckCampaign() + " --threads 1 --output rows.csv")
	running.says(`\[#+-+\] 2/4 runs`)
	running.signal(os.Interrupt).exits(1)
	if got := column(u.rows("rows.csv"), "stop_reason"); !slices.Equal(got, []string{"target", "target"}) {
		t.Errorf("got the rows\n%s", u.read("rows.csv"))
	}
}

func TestUsersTextCannotSteerTheTerminal(t *testing.T) {
	u := newUser(t)
	const sly = "\x1b[2J\u009b31m\u202e"
	u.write("set/a"+sly+".csv", "id,cluster,x,y\n"+sly+"p,"+sly+"c,0,0\nq,d,3,4\n")
	u.write("set/b"+sly+".gtsp", "EDGE_WEIGHT_TYPE: "+sly+"\n")
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	solve, asJSON := u.run(0, "solve", "set/a"+sly+".csv"), u.run(0, "solve --json", "set/a"+sly+".csv")
	for _, p := range []*process{solve, asJSON, u.run(1, "campaign set"), u.run(0, "jobs"), u.run(2, "solve", "--"+sly)} {
		if shown := p.stdout.String() + p.stderr.String(); strings.ContainsAny(shown, "\x1b\u009b\u202e") || !strings.Contains(shown, "31m") {
			t.Errorf("%q", p)
		}
	}
	if got := asJSON.result().Labels[0]; got != sly+"p" {
		t.Errorf("a program reads the label as %q", got)
	}
}

func TestATerminalShowsNamedStopsOneToALineAndTheCostLast(t *testing.T) {
	u := newUser(t)
	u.write("picks.csv", picks)
	u.generate("points.gtsp", 150, 1)
	u.write("strokes.csv", "x1,y1,x2,y2,oneway\n0,0,5,0,yes\n0,1,5,1,no\n")
	for command, want := range map[string]string{
		"picks.csv --start dock --end A1": `^STOP +NODE +ID +CLUSTER +TO NEXT\n1 +1 +dock +depot +3\n2 +3 +A2 +nuts +4\n3 +2 +A1 +bolts\n\n`,
		"strokes.csv --start 1":           `^STOP +NODE +REVERSED +TO NEXT\n1 +1 +no +1\n2 +2 +yes +1\n\n`,
		"points.gtsp --iterations 1":      `^tour +(\d+ ){149}\d+\n`,
	} {
		solve := u.prepare("myrmex", "solve "+command)
		u.showOnTerminal(solve, &solve.cmd.Stdout, &solve.stdout).exits(0)
		testrig.Eventually(t, "the cost", func() bool { return regexp.MustCompile(`cost +\d+\r\n`).MatchString(solve.stdout.String()) })
		shown := strings.ReplaceAll(solve.stdout.String(), "\r", "")
		if !regexp.MustCompile(want + `instance .*\nsearch .*\nstopped .*\ncost +\d+\n$`).MatchString(shown) {
			t.Error(solve)
		}
	}
}
