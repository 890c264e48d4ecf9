//go:build unix

package faults

import (
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// timed returns a job's result, and the seconds from its submission.
func (s *system) timed(in *gtsp.Instance, settings island.Settings) (island.Result, float64) {
	began := time.Now()
	result := s.result(testrig.Submit(s.t, s.client, in, settings))
	return result.Result, time.Since(began).Seconds()
}

// BenchmarkSlowWorker adds to three workers a fourth that runs a twentieth of the time.
func BenchmarkSlowWorker(b *testing.B) {
	in, settings := testrig.Instance(b, 1000), island.Settings{Islands: 4, Stop: island.Stop{Iterations: 300}}
	var alone, joined float64
	for b.Loop() {
		s := newSystem(b, shape{coordinators: 1, workers: 3})
		want, took := s.timed(in, settings)
		slow := s.addWorker()
		s.awaitWorkers(4)
		stop := slow.crawl()
		got, tookNow := s.timed(in, settings)
		stop()
		testrig.SameResult(b, got, want)
		alone, joined = alone+took, joined+tookNow
	}
	b.ReportMetric(alone/float64(b.N), "s-alone")
	b.ReportMetric(joined/alone, "times-as-long")
}

// BenchmarkSmallJob runs a job of two islands on two slots, alone and beside a campaign.
func BenchmarkSmallJob(b *testing.B) {
	in, settings := testrig.Instance(b, 200), island.Settings{Islands: 2, Stop: island.Stop{Iterations: 2000}}
	var alone, beside float64
	for b.Loop() {
		s := newSystem(b, shape{coordinators: 1, workers: 2})
		_, took := s.timed(in, settings)
		campaign := s.occupy(2, testrig.Instance(b, 5000), island.Settings{Stop: island.Stop{Iterations: 100_000}})
		_, tookNow := s.timed(in, settings)
		testrig.Check(b, s.client.Cancel(b.Context(), campaign))
		alone, beside = alone+took, beside+tookNow
	}
	b.ReportMetric(alone/float64(b.N), "s-alone")
	b.ReportMetric(beside/alone, "times-as-long")
}

// BenchmarkSmallRuns includes the submission, and a sync of every write.
func BenchmarkSmallRuns(b *testing.B) {
	const runs = 1000
	s := newSystem(b, shape{embeddedNATS: true, coordinators: 1, workers: 2})
	specs := testrig.Seeds(b, s.client, testrig.Instance(b, 20), island.Settings{Stop: island.Stop{Iterations: 10}}, runs)
	for b.Loop() {
		id := testrig.Must(s.client.SubmitCampaign(b.Context(), transport.CampaignSpec{Runs: specs}))(b).ID
		if campaign, _, err := s.client.WaitCampaign(b.Context(), id, nil); err != nil || campaign.Failed > 0 {
			b.Fatalf("the campaign is %+v: %v", campaign, err)
		}
	}
	b.ReportMetric(float64(runs*b.N)/b.Elapsed().Seconds(), "runs/s")
}

// BenchmarkManyWorkers runs one job on 64 worker processes, an island for each.
func BenchmarkManyWorkers(b *testing.B) {
	const workers, epochs = 64, 20
	s := newSystem(b, shape{coordinators: 1, workers: workers})
	in, settings := testrig.Instance(b, 200), island.Settings{Islands: workers, MigrateEvery: 1, Stop: island.Stop{Iterations: epochs}}
	want := testrig.Must(island.Solve(b.Context(), in, settings))(b)
	for b.Loop() {
		testrig.SameResult(b, testrig.Must(testrig.Finish(b, s.client, testrig.Submit(b, s.client, in, settings)))(b).Result, want)
	}
	used := 0
	for _, worker := range s.workers {
		if worker.metric("myrmex_worker_tasks_total") > 0 {
			used++
		}
	}
	b.ReportMetric(float64(used), "workers-used")
	b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(epochs*b.N), "ms/epoch")
}
