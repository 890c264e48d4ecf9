package faults

import (
	"flag"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

var (
	benchInstance   = flag.String("instance", "", "the instance's `file` in BenchmarkScaling")
	benchWorkers    = flag.Int("workers", 16, "the `number` of its workers and islands")
	benchIterations = flag.Int("iterations", 10, "the `number` of its iterations")
	benchSeed       = flag.Uint64("seed", 1, "its `seed`")
	benchSlice      = flag.Duration("slice", 30*time.Millisecond, "the `time` for which each of its processes keeps a core, or 0 for the system's")
)

// BenchmarkScaling solves on more worker processes than there may be cores, so it counts
// processor time. T is what the solve would take on enough of them if nobody waited.
func BenchmarkScaling(b *testing.B) {
	in := testrig.Instance(b, 2500)
	if *benchInstance != "" {
		in = testrig.Must(format.ReadFile(*benchInstance, format.Options{}))(b).Instance
	}
	if *benchSlice > 0 {
		lengthenSlices(b, *benchSlice)
	}
	for b.Loop() {
		s := newSystem(b, shape{coordinators: 1, workers: *benchWorkers})
		id := testrig.Submit(b, s.client, in, island.Settings{Seed: *benchSeed, Islands: *benchWorkers, Stop: island.Stop{Iterations: *benchIterations}})
		job := testrig.Must(s.client.Wait(b.Context(), id, nil))(b)
		result := testrig.Must(s.client.Result(b.Context(), id))(b)
		var traffic struct {
			In  float64 `json:"in_bytes"`
			Out float64 `json:"out_bytes"`
		}
		s.monitored("/varz", &traffic)
		var workers, again float64
		for _, p := range s.workers {
			again += p.metric("myrmex_worker_task_retries_total")
		}
		for _, p := range slices.Concat(s.workers, s.coordinators, []*process{s.nats}) {
			p.kill()
		}
		for _, p := range s.workers {
			workers += p.spent.Seconds()
		}
		worker, coordinator := workers/float64(*benchWorkers), s.coordinators[0].spent.Seconds()
		for unit, value := range map[string]float64{
			"cost": result.Cost, "epochs": float64(job.Progress.Epoch), "tasks-again": again,
			"s-T": worker + coordinator, "s-worker": worker, "s-coordinator": coordinator, "s-nats": s.nats.spent.Seconds(),
			"MB/worker-s": (traffic.In + traffic.Out) / 1e6 / workers,
		} {
			b.ReportMetric(value, unit)
		}
	}
}

// lengthenSlices applies to the processes that this goroutine starts, from Linux 6.12. Dozens
// that take turns every few milliseconds empty each other's caches, as they would not on cores of their own.
func lengthenSlices(b *testing.B, slice time.Duration) {
	runtime.LockOSThread() // for good, so that the thread ends with the benchmark
	testrig.Check(b, unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_BATCH, Runtime: uint64(slice)}, 0))
}
