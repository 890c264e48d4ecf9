//go:build unix

package cli

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAnInterruptedCampaignKeepsTheTourOfItsUnfinishedRun(t *testing.T) {
	u := newUser(t)
	command := u.stuckCampaign() + " --threads 1 --output rows.csv"
	running := u.startOnTerminal(command)
	running.says(`(?s)(2/4 runs  1 running.*){3}`) // by which time that run has a tour
	running.signal(syscall.SIGINT).exits(1).says(`Kept 3 tours in rows\.tours`)
	unfinished, _ := filepath.Glob(u.path("rows.tours/b-seed1-*.tour"))
	if len(unfinished) != 1 || len(u.rows("rows.csv")) != 2 {
		t.Fatalf("got the tours %v and the rows\n%s", unfinished, u.read("rows.csv"))
	}
	u.run(0, "check set/b.gtsp", unfinished[0])

	u.unstick()
	u.run(0, command).says("2 of 4 runs finished earlier")
	for _, row := range u.rows("rows.csv") {
		u.keepsItsTour("", row)
	}
}

func TestATourFileMayBeStandardOutput(t *testing.T) {
	u := newUser(t)
	u.write("picks.csv", picks)
	u.write("job.par", "PROBLEM_FILE = picks.csv\nTOUR_FILE = /dev/stdout\nOUTPUT_TOUR_FILE = /dev/null\n")
	piped, redirected := u.run(0, "solve job.par"), u.prepare("myrmex", "solve job.par")
	redirected.cmd.Path, redirected.cmd.Args = "/bin/sh", append([]string{"sh", "-c", `exec "$@" > log`, "sh"}, redirected.cmd.Args...)
	redirected.start().exits(0)
	for _, printed := range []string{piped.line(), u.read("log")} {
		if !strings.HasPrefix(printed, "NAME : picks") || !strings.Contains(printed, "-1\nEOF\ninstance") {
			t.Errorf("got\n%s", printed)
		}
	}
}
