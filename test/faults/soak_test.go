//go:build unix

package faults

import (
	"context"
	"flag"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

var soakSeed = flag.Uint64("soak", 0, "run the soak, with the faults that this `seed` draws")

// strike does one thing to one process, and undoes it after a while, or once
// the others have done enough without it.
func strike(s *system, random *rand.Rand, enough func() bool) {
	victims := slices.Concat([]*process{s.nats}, s.coordinators, s.workers)
	victim, outage := random.IntN(len(victims)), time.Duration(random.ExpFloat64()*float64(2*time.Second))
	p := victims[victim]
	fault := []string{"kill", "terminate", "freeze"}[random.IntN(3)]
	s.t.Logf("%s process %d for up to %v", fault, victim, outage.Round(time.Millisecond))
	switch fault {
	case "freeze":
		p.signal(syscall.SIGSTOP)
		defer p.signal(syscall.SIGCONT)
	case "kill":
		p.kill()
		defer p.start()
	case "terminate":
		p.terminate()
		defer p.start()
	}
	end := time.Now().Add(outage)
	testrig.Eventually(s.t, "the fault's end", func() bool { return enough() || time.Now().After(end) })
}

func TestSoak(t *testing.T) {
	const runs, faults = 200, 50
	if *soakSeed == 0 {
		t.Skip("runs on demand: give -soak with a seed")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Minute)
	defer cancel()
	s := newSystem(t, shape{coordinators: 2, workers: 3})
	in := testrig.Instance(t, 150)
	specs := testrig.Seeds(t, s.client, in, island.Settings{Islands: 1, MigrateEvery: 2, Stop: island.Stop{Iterations: 20}}, runs)
	for i := 0; i < runs; i += 4 {
		specs[i].Settings.Islands = 2
	}
	id := testrig.Must(s.client.SubmitCampaign(ctx, transport.CampaignSpec{Runs: specs}))(t).ID

	var ended atomic.Int64
	over := make(chan error, 1)
	go func() {
		_, _, err := s.client.WaitCampaign(ctx, id, func(job transport.Job) {
			if job.State.Final() {
				ended.Add(1)
			}
		})
		over <- err
	}()
	// A fault comes every three runs, and so each falls on a campaign at work.
	random := rand.New(rand.NewPCG(*soakSeed, 0))
	for fault := range int64(faults) {
		testrig.Eventually(t, "the campaign to go on", func() bool { return ended.Load() > 3*fault })
		strike(s, random, func() bool { return ended.Load() > 3*(fault+1) })
	}
	if ended.Load() == runs {
		t.Error("the campaign ended before the faults did")
	}
	testrig.Check(t, <-over)

	campaign, jobs := testrig.Must(s.client.Campaign(ctx, id))(t), testrig.Must(s.client.Runs(ctx, id))(t)
	results := testrig.Must(s.client.Wire().Keys(ctx, wire.Results, ">"))(t)
	if campaign.Ended != runs || campaign.Failed != 0 || len(jobs) != runs || len(results) != runs {
		t.Fatalf("the campaign is %+v, with %d runs and %d results", campaign, len(jobs), len(results))
	}
	for i, job := range jobs {
		undisturbed := testrig.Must(island.Solve(ctx, in, specs[i].Settings))(t)
		testrig.SameResult(t, testrig.Must(s.client.Result(ctx, job.ID))(t).Result, undisturbed)
	}
}
