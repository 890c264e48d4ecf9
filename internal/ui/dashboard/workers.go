package dashboard

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

type statusView struct {
	Coordinator   bool    `json:"coordinator"`
	Workers       int     `json:"workers"`
	Slots         int     `json:"slots"`
	Busy          int     `json:"busy"`
	AntsPerSecond float64 `json:"ants_per_second"`
	CanCancel     bool    `json:"can_cancel"`
}

type workerView struct {
	ID            string    `json:"id"`
	Host          string    `json:"host"`
	Version       string    `json:"version"`
	Slots         int       `json:"slots"`
	Busy          int       `json:"busy"`
	AntsPerSecond float64   `json:"ants_per_second"`
	Started       time.Time `json:"started"`
	Incompatible  bool      `json:"incompatible"`
}

func (a *api) askStatus(ctx context.Context) (transport.Status, error) {
	status, err := a.client.Status(ctx)
	if err != nil {
		err = fmt.Errorf("cannot reach NATS: %w", err)
	}
	return status, err
}

func (a *api) status(r *http.Request) (any, error) {
	status, err := a.askStatus(r.Context())
	view := statusView{Coordinator: status.Coordinator, Workers: len(status.Workers), CanCancel: true}
	for _, w := range status.Workers {
		view.Slots += w.Slots
		view.Busy += w.Busy
		view.AntsPerSecond += w.AntsPerSecond
	}
	return view, err
}

func (a *api) workers(r *http.Request) (any, error) {
	listing, err := listingOf[workerView](r)
	if err != nil {
		return nil, err
	}
	status, err := a.askStatus(r.Context())
	slices.SortFunc(status.Workers, func(a, b transport.Worker) int {
		return cmp.Or(cmp.Compare(a.Host, b.Host), cmp.Compare(a.ID, b.ID))
	})
	return listing.of(viewAll(status.Workers, func(w transport.Worker) workerView {
		return workerView{w.ID, w.Host, w.Version, w.Slots, w.Busy, w.AntsPerSecond, w.Started, status.Coordinator && w.Protocol != status.Protocol}
	})), err
}
