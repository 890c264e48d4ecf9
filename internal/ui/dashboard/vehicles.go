package dashboard

import (
	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// fleetView describes the routes that stand one after another in a tour.
type fleetView struct {
	Routes   []routeView `json:"routes"`
	Capacity float64     `json:"capacity,omitempty"`
	// Skipped holds the clusters that are left out, from 1.
	Skipped []int `json:"skipped"`
}

// routeView has a load and a time for each stop. Times are spelled as in the user's file.
type routeView struct {
	Cost     float64   `json:"cost"`
	Loads    []float64 `json:"loads"`
	Arrivals []string  `json:"arrivals"`
	Finish   string    `json:"finish"`
}

// viewFleet returns nil unless the instance has Routing.
func viewFleet(file *format.File, t gtsp.Tour) *fleetView {
	in, time := file.Instance, outcome.TimesOf(file)
	if in.Routing() == nil {
		return nil
	}
	return &fleetView{Capacity: in.Terms().Capacity, Skipped: fromOne(in.Skipped(t)), Routes: lists.Map(in.Trips(t), func(trip gtsp.Trip) routeView {
		return routeView{trip.Cost, trip.Loads, lists.Map(trip.Arrivals, time), time(trip.Finish)}
	})}
}
