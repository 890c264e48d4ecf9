package island_test

import (
	"context"
	"fmt"
	"log"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// A picker walks down an aisle and back. Each of twenty items lies on a near
// shelf and on a far one.
func ExampleSolve() {
	problem := gtsp.Problem{Metric: gtsp.Manhattan}
	for item := range 20 {
		along := float64(10 * item)
		problem.Points = append(problem.Points, gtsp.Point{X: along, Y: 0}, gtsp.Point{X: along, Y: 50 + along})
		problem.Clusters = append(problem.Clusters, []int{2 * item, 2*item + 1})
	}
	instance, err := gtsp.New(problem)
	if err != nil {
		log.Fatal(err)
	}
	result, err := island.Solve(context.Background(), instance, island.Settings{Seed: 1, Islands: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(result.Tour), "stops cost", result.Cost, "and ended by", result.StopReason)
	// Output: 20 stops cost 380 and ended by stall
}
