package cli

import (
	"strings"
	"testing"
)

func TestATourWithNoSearchIsMarked(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 100, 1)
	remote := "--nats " + u.startServices(1)
	for _, flags := range []string{"", "--seeds 2", remote} {
		solve := u.run(0, "solve a.gtsp --json --time-limit 1ns "+flags)
		solve.says("warning: the time ran out before any search")
		if got := solve.result(); !got.Unsearched || got.StopReason != "time_limit" || len(got.Tour) != 100 {
			t.Errorf("with %q, got %+v", flags, got)
		}
	}
	if jobs := u.run(0, "jobs "+remote); !strings.Contains(jobs.line(), "no time to search") {
		t.Error(jobs)
	}
	if solve := u.run(0, "solve a.gtsp --json --iterations 1"); solve.stderr.String() != "" || strings.Contains(solve.line(), "unsearched") {
		t.Error(solve)
	}
}

func TestACampaignsRunWithNoSearchIsNotFinished(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 100, 1)
	for _, flags := range []string{"", "--nats " + u.startServices(1)} {
		jobs := map[string]bool{}
		for range 2 {
			u.run(1, "campaign a.gtsp --time-limit 1ns --output rows.csv "+flags).says("1 of 1 run did not finish.*before any search")
			row := u.rows("rows.csv")[0]
			if jobs[row["job"]] || row["cost"] == "" || !strings.Contains(row["error"], "before any search") {
				t.Errorf("with %q, got the row %v after the jobs %v", flags, row, jobs)
			}
			jobs[row["job"]] = true
		}
	}
}

func TestATimeLimitStopsReading(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 30, 1)
	for _, input := range []string{"-", "a.gtsp --initial-tour -"} {
		solve := u.prepare("myrmex", "solve --time-limit 100ms "+input)
		if _, err := solve.cmd.StdinPipe(); err != nil {
			t.Fatal(err)
		}
		solve.start().exits(1).says("time limit of 100ms ran out while reading")
	}
}
