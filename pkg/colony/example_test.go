package colony_test

import (
	"context"
	"fmt"
	"log"

	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Two colonies search apart, and look at each other after every five iterations.
func ExampleColony() {
	problem := gtsp.Problem{Metric: gtsp.Manhattan}
	for node := range 36 { // a grid, on which the best tour takes 36 steps
		problem.Points = append(problem.Points, gtsp.Point{X: float64(node % 6), Y: float64(node / 6)})
		problem.Clusters = append(problem.Clusters, []int{node})
	}
	instance, err := gtsp.New(problem)
	if err != nil {
		log.Fatal(err)
	}
	var pair [2]*colony.Colony
	for i := range pair {
		if pair[i], err = colony.New(instance, colony.Params{Beta: new(1.0)}, uint64(i)); err != nil {
			log.Fatal(err)
		}
	}
	for turn := range 8 {
		if err := pair[turn%2].Iterate(context.Background(), 5, pair[1-turn%2]); err != nil {
			log.Fatal(err)
		}
	}
	tour, cost, err := pair[1].Best()
	fmt.Println(len(tour), cost, err)
	// Output: 36 36 <nil>
}
