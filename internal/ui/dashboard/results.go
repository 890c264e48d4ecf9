package dashboard

import (
	"context"
	"io"
	"net/http"
	"reflect"

	"github.com/danielgtaylor/huma/v2"

	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// resultFiles are the downloads of a job or a portfolio.
var resultFiles = []string{"result.json", "result.tour", "result.csv", "result.geojson", "plot.svg"}

// tourView counts nodes from 1, as users' files do.
type tourView struct {
	Cost     float64     `json:"cost"`
	Tour     []int       `json:"tour"`
	Reversed []bool      `json:"reversed,omitempty" doc:"For strokes, which are drawn backwards"`
	Ways     [][]float64 `json:"ways,omitempty" doc:"In a network, x, y, x, y and so on along each leg"`
	Fleet    *fleetView  `json:"fleet,omitempty"`
}

func viewTour(file *format.File, found island.Result) tourView {
	in, view := file.Instance, tourView{Cost: found.Cost, Fleet: viewFleet(file, found.Tour)}
	for _, node := range found.Tour {
		row, reversed := in.StrokeOf(node)
		view.Tour = append(view.Tour, row+1)
		if in.Layout().Strokes != nil {
			view.Reversed = append(view.Reversed, reversed)
		}
	}
	if in.Layout().Network != nil {
		plane := plot.Flatten(in)
		view.Ways = lists.Map(plane.Ways(in, found.Tour), func(way []int) []float64 { return coordinates(plane, way...) })
	}
	return view
}

func fromOne(indices []int) []int {
	return lists.Map(indices, func(index int) int { return index + 1 })
}

// holdingInstance calls use, which downloads the job's instance, once there is room for that.
func (a *api) holdingInstance(ctx context.Context, job transport.Job, use func() error) error {
	const smallNodes = 1000 // whose matrix takes 4 MB
	if job.Input.Nodes <= smallNodes && !job.Input.Network {
		return use()
	}
	if err := a.instances.Acquire(ctx, 1); err != nil {
		return err
	}
	defer a.instances.Release(1)
	return use()
}

func (a *api) withSolution(ctx context.Context, stored outcome.Stored, withCurve bool, use func(outcome.Solution) error) error {
	return a.holdingInstance(ctx, stored.Job, func() error {
		solved, err := stored.Solution(ctx)
		if err != nil {
			return err
		}
		if withCurve {
			solved.Result.Curve = solved.Curve()
		}
		return use(solved)
	})
}

func (a *api) findPortfolio(ctx context.Context, text string) (outcome.Stored, error) {
	c, err := a.findCampaign(ctx, text)
	if err != nil {
		return outcome.Stored{}, err
	}
	return outcome.Find(ctx, a.client, c.ID)
}

func (a *api) tour(ctx context.Context, in *ByID) (tourView, error) {
	stored, err := a.find(ctx, in.ID)
	if err != nil {
		return tourView{}, err
	}
	if input := stored.Job.Input; stored.Portfolio != nil || input.Strokes > 0 || input.Network || input.Routed {
		return a.wholeTour(ctx, stored)
	}
	found, err := stored.Best(ctx) // which spares the download of a large instance
	return tourView{Cost: found.Cost, Tour: fromOne(found.Tour)}, err
}

func (a *api) portfolioTour(ctx context.Context, in *ByID) (tourView, error) {
	stored, err := a.findPortfolio(ctx, in.ID)
	if err != nil {
		return tourView{}, err
	}
	return a.wholeTour(ctx, stored)
}

func (a *api) wholeTour(ctx context.Context, stored outcome.Stored) (view tourView, err error) {
	err = a.withSolution(ctx, stored, false, func(s outcome.Solution) error {
		view = viewTour(s.File, s.Found)
		return nil
	})
	return view, err
}

// resultFile answers with what myrmex would have written to a file of that ending.
func (a *api) resultFile(find func(context.Context, string) (outcome.Stored, error)) fileHandler[waitingByID] {
	return func(ctx context.Context, in *waitingByID, w io.Writer, ending string) (string, error) {
		id, err := a.await(ctx, in.ID, in.Wait)
		if err != nil {
			return "", err
		}
		stored, err := find(ctx, id)
		if err != nil {
			return "", err
		}
		return stored.Job.Name, a.withSolution(ctx, stored, in.Curve, func(s outcome.Solution) error {
			if ending == ".svg" {
				return s.Plot(w)
			}
			if err := s.Result.Write(w, ending); err != nil { // such as GeoJSON with no coordinates
				return problem{http.StatusConflict, err.Error()}
			}
			return nil
		})
	}
}

func (a *api) schemaOfFile(ending string) *huma.Schema {
	if ending == ".json" {
		return a.routes.OpenAPI().Components.Schemas.Schema(reflect.TypeFor[format.Result](), true, "")
	}
	return &huma.Schema{Type: huma.TypeString}
}
