// Command worker runs ant colonies for the jobs on a NATS.
package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/service"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/worker"
)

// defaultNATS is where a coordinator with no flags listens.
const defaultNATS = "nats://127.0.0.1:4222"

func main() {
	cmd := &cobra.Command{
		Use: "worker",
		Long: `A worker runs the islands' epochs that a coordinator sends it over NATS (by default
` + defaultNATS + `). Start and stop any number at any time: no job's answer depends on it.`,
		Example: `  worker --nats nats://127.0.0.1:4222
  MYRMEX_NATS_TOKEN=... worker --nats tls://nats.example.com --slots 8 --http :8080`,
	}
	slots := cmd.Flags().Int("slots", 0, "epochs to run at once (default: the container's cores)")
	service.Main(cmd, "", func(ctx context.Context, s *service.Service) error {
		if *slots < 0 || *slots > wire.MaxSlots {
			return service.Usagef("--slots must be from 1 to %d, not %d", wire.MaxSlots, *slots)
		}
		return run(ctx, s, cmp.Or(*slots, program.Cores()))
	})
}

func run(ctx context.Context, s *service.Service, slots int) error {
	if s.HTTP.Addr != nil {
		s.Log.Info("serving HTTP", "url", "http://"+s.HTTP.Addr.String())
	}
	s.NATS.URL = cmp.Or(s.NATS.URL, defaultNATS)
	conn, err := s.Dial(ctx, wire.WorkerInbox)
	if err != nil {
		return err
	}
	defer conn.Close()
	s.Watch(ctx, conn)
	w := worker.New(conn, worker.Config{
		Slots: slots, Memory: s.Memory, DrainTime: s.DrainTime, Logger: s.Log,
		OnEpoch: s.HTTP.EpochTimes("worker", "Time that an island's epoch spent searching.", "Time that it spent fetching and storing states."),
	})
	export(s.HTTP, w)
	s.HTTP.ReadyWhen(w.Ready)
	return w.Run(ctx)
}

func export(h *service.HTTP, w *worker.Worker) {
	h.Gauges(func(set service.SetGauge) {
		self := w.Describe()
		set("worker_slots", "Epochs that can run at once.", float64(self.Slots), nil)
		set("worker_busy_slots", "Epochs that are running.", float64(self.Busy), nil)
		set("worker_ants_per_second", "Recent speed.", self.AntsPerSecond, nil)
		set("worker_memory_budget_bytes", "Budget for instances and epochs.", float64(self.MemoryBudget), nil)
		set("worker_memory_used_bytes", "Estimated use of that budget.", float64(w.Stats().MemoryUsed), nil)
	})
	h.Counter("worker_ants_total", "Ants sent.", func() float64 { return float64(w.Stats().Ants) })
	h.Counter("worker_tasks_total", "Tasks finished.", func() float64 { return float64(w.Stats().Tasks) })
	h.Counter("worker_task_failures_total", "Tasks that failed.", func() float64 { return float64(w.Stats().Failures) })
	h.Counter("worker_task_retries_total", "Tasks that another slot had held before.", func() float64 { return float64(w.Stats().Redeliveries) })
}
