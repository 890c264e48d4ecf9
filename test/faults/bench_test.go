//go:build unix

package faults

import (
	"fmt"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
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

// BenchmarkCoordinator measures the coordinator's own process, apart from NATS.
func BenchmarkCoordinator(b *testing.B) {
	s := newSystem(b, shape{coordinators: 1, workers: 2})
	in := testrig.Instance(b, 200)
	meters := map[string]struct {
		metric string
		scale  float64
	}{
		"cpu-ms/epoch": {"process_cpu_seconds_total", 1e3},
		"kB-in/epoch":  {"myrmex_nats_received_bytes_total", 1e-3},
		"kB-out/epoch": {"myrmex_nats_sent_bytes_total", 1e-3},
	}
	for islands := 2; islands <= 256; islands *= 2 {
		b.Run(fmt.Sprint("islands=", islands), func(b *testing.B) {
			epochs, before := max(8, 512/islands), map[string]float64{}
			for unit, meter := range meters {
				before[unit] = s.coordinators[0].metric(meter.metric)
			}
			settings := island.Settings{Islands: islands, Topology: island.Ring, MigrateEvery: 1, Stop: island.Stop{Iterations: epochs}}
			for b.Loop() {
				testrig.Must(testrig.Finish(b, s.client, testrig.Submit(b, s.client, in, settings)))(b)
			}
			for unit, meter := range meters {
				b.ReportMetric((s.coordinators[0].metric(meter.metric)-before[unit])*meter.scale/float64(epochs*b.N), unit)
			}
		})
	}
}
