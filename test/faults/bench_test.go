//go:build unix

package faults

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

var (
	benchClusters   = flag.Int("clusters", 500, "the `number` of clusters in BenchmarkEpochByIslands")
	benchIterations = flag.Int("iterations", 30, "the `number` of iterations in BenchmarkEpochByIslands")
	benchInstance   = flag.String("instance", "3703d18512.gtsp", "the `file` of the set large in BenchmarkTwoWorkers")
	benchTime       = flag.Duration("time-limit", 25*time.Second, "the `time` of each job in BenchmarkTwoWorkers")
)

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

// meter reads the sum of a metric over processes, from the time of its making.
func meter(metric string, processes ...*process) (read func() float64) {
	sum := func() (total float64) {
		for _, p := range processes {
			total += p.metric(metric)
		}
		return total
	}
	before := sum()
	return func() float64 { return sum() - before }
}

// BenchmarkEpochByIslands measures the coordinator's own process, apart from
// NATS, and what the workers store and fetch.
func BenchmarkEpochByIslands(b *testing.B) {
	s := newSystem(b, shape{coordinators: 1, workers: 2})
	in, coordinator := testrig.Instance(b, *benchClusters), s.coordinators[0]
	for islands := 2; islands <= 256; islands *= 2 {
		b.Run(fmt.Sprint("islands=", islands), func(b *testing.B) {
			epochs, cpu := meter("myrmex_coordinator_epoch_seconds_count", coordinator), meter("process_cpu_seconds_total", coordinator)
			traffic := map[string]func() float64{
				"coordinator-kB-in/epoch":  meter("myrmex_nats_received_bytes_total", coordinator),
				"coordinator-kB-out/epoch": meter("myrmex_nats_sent_bytes_total", coordinator),
				"workers-kB-in/epoch":      meter("myrmex_nats_received_bytes_total", s.workers...),
				"workers-kB-out/epoch":     meter("myrmex_nats_sent_bytes_total", s.workers...),
			}
			settings := island.Settings{Islands: islands, Stop: island.Stop{Iterations: *benchIterations}}
			for b.Loop() {
				id := testrig.Submit(b, s.client, in, settings)
				testrig.Must(s.client.Wait(b.Context(), id, nil))(b)
				testrig.Must(s.client.Result(b.Context(), id))(b)
			}
			b.ReportMetric(epochs()/float64(b.N), "epochs")
			b.ReportMetric(1e3*cpu()/epochs(), "coordinator-cpu-ms/epoch")
			for unit, bytes := range traffic {
				b.ReportMetric(bytes()/1e3/epochs(), unit)
			}
		})
	}
}

// BenchmarkTwoWorkers compares the work of two worker processes with that of
// one, and says where the rest of their time went.
func BenchmarkTwoWorkers(b *testing.B) {
	in := testrig.Must(format.ReadFile(testenv.Data(b, "large", *benchInstance), format.Options{}))(b).Instance
	var antsOfOne float64
	for workers := 1; workers <= 2; workers++ {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			s := newSystem(b, shape{embeddedNATS: true, coordinators: 1, workers: workers})
			epochs := meter("myrmex_coordinator_epoch_seconds_count", s.coordinators...)
			seconds := map[string]func() float64{
				"%searching":       meter("myrmex_worker_epoch_seconds_sum", s.workers...),
				"%snapshots":       meter("myrmex_worker_exchange_seconds_sum", s.workers...),
				"%worker-cpu":      meter("process_cpu_seconds_total", s.workers...),
				"%coordinator-cpu": meter("process_cpu_seconds_total", s.coordinators...),
			}
			between := meter("myrmex_coordinator_exchange_seconds_sum", s.coordinators...)
			var ants, seed float64
			for b.Loop() {
				seed++
				settings := island.Settings{Seed: uint64(seed), Stop: island.Stop{TimeLimit: *benchTime}}
				ants += float64(s.result(testrig.Submit(b, s.client, in, settings)).Ants)
			}
			total := seed * benchTime.Seconds()
			if workers == 1 {
				antsOfOne = ants / total
			}
			b.ReportMetric(ants/total, "ants/s")
			b.ReportMetric(ants/total/antsOfOne, "times-one")
			b.ReportMetric(epochs()/seed, "epochs")
			b.ReportMetric(1e3*between()/epochs(), "ms-between-epochs")
			for unit, read := range seconds {
				b.ReportMetric(100*read()/total/float64(workers), unit)
			}
		})
	}
}
