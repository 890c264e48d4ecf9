package main

import (
	"fmt"
	"net/http"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/service"
)

// export serves what Prometheus and autoscalers read.
func export(h *service.HTTP, c *coordinator.Coordinator) {
	h.Counter("task_retries_total", "Tasks sent again after a failure.", func() float64 { return float64(c.Retries()) })
	h.Gauges(func(set service.SetGauge) { setGauges(set, c.Stats()) })
	h.Mux.HandleFunc("GET /demand", func(w http.ResponseWriter, r *http.Request) {
		slots, known := c.Demand(r.Context())
		if !known { // and not 0, which would stop the workers
			http.Error(w, "no coordinator leads and knows the jobs", http.StatusServiceUnavailable)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, "{\"slots\": %d}\n", slots)
	})
}

func setGauges(set service.SetGauge, stats coordinator.Stats) {
	leading := 0.0
	if stats.Leading {
		leading = 1
	}
	set("coordinator_leading", "1 if this coordinator leads, 0 on standby.", leading, nil)
	for state, count := range stats.Jobs {
		set("jobs", "Stored jobs.", float64(count), map[string]string{"state": string(state)})
	}
	if work := stats.Work; work != nil {
		set("queue_depth", "Tasks that wait for a slot or run.", float64(work.Tasks), nil)
		set("demand_slots", "Slots that the unfinished jobs could use.", float64(work.Demand), nil)
	}
	if fleet := stats.Fleet; fleet != nil {
		set("workers", "Live workers.", float64(fleet.Workers), nil)
		set("workers_of_other_releases", "Live workers that get no job from this coordinator.", float64(fleet.OtherWorkers), nil)
		set("slots", "Slots of the live workers.", float64(fleet.Slots), nil)
		set("busy_slots", "Those that are running an epoch.", float64(fleet.Busy), nil)
		set("ants_per_second", "Recent speed of all live workers.", fleet.AntsPerSecond, nil)
	}
	if stats.StoreRoom != nil {
		set("store_room_bytes", "What is left in the store for new instances and jobs.", float64(*stats.StoreRoom), nil)
	}
	if stats.StoreCapacity > 0 {
		set("store_capacity_bytes", "What the streams may take in all.", float64(stats.StoreCapacity), nil)
	}
}
