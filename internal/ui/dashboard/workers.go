package dashboard

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

type statusView struct {
	Coordinator   bool    `json:"coordinator" doc:"Whether one answered"`
	Workers       int     `json:"workers" doc:"The live workers. The next three are sums over them"`
	Slots         int     `json:"slots"`
	Busy          int     `json:"busy"`
	AntsPerSecond float64 `json:"ants_per_second"`
	CanCancel     bool    `json:"can_cancel" doc:"Always true"`
}

type workerView struct {
	ID            string    `json:"id"`
	Host          string    `json:"host"`
	Version       string    `json:"version" doc:"Its release"`
	Slots         int       `json:"slots"`
	Busy          int       `json:"busy"`
	AntsPerSecond float64   `json:"ants_per_second"`
	Started       time.Time `json:"started"`
	Incompatible  bool      `json:"incompatible" doc:"Whether its release differs so much from the coordinator's that it gets no jobs"`
}

func (a *api) askStatus(ctx context.Context) (transport.Status, error) {
	status, err := a.client.Status(ctx)
	if err != nil {
		err = fmt.Errorf("cannot reach NATS: %w", err)
	}
	return status, err
}

func (a *api) status(ctx context.Context, _ *struct{}) (statusView, error) {
	status, err := a.askStatus(ctx)
	view := statusView{Coordinator: status.Coordinator, Workers: len(status.Workers), CanCancel: true}
	for _, w := range status.Workers {
		view.Slots += w.Slots
		view.Busy += w.Busy
		view.AntsPerSecond += w.AntsPerSecond
	}
	return view, err
}

func (a *api) workers(ctx context.Context, in *ListQuery) (none list[workerView], err error) {
	listing, err := listingOf[workerView](*in)
	if err != nil {
		return none, err
	}
	status, err := a.askStatus(ctx)
	slices.SortFunc(status.Workers, func(a, b transport.Worker) int {
		return cmp.Or(cmp.Compare(a.Host, b.Host), cmp.Compare(a.ID, b.ID))
	})
	return listing.of(lists.Map(status.Workers, func(w transport.Worker) workerView {
		return workerView{w.ID, w.Host, w.Version, w.Slots, w.Busy, w.AntsPerSecond, w.Started, status.Coordinator && w.Protocol != status.Protocol}
	})), err
}
