package myrmex_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/myrmex-gtsp/myrmex"
)

// Nodes 1 and 2 form one cluster, so the tour needs only one of them.
func ExampleSolve() {
	result, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Points:   [][]float64{{0, 0}, {0.3, 0}, {9, 9}, {0.3, 0.4}},
		Clusters: [][]int{{0}, {1, 2}, {3}},
	}, myrmex.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour, result.Legs)
	// Output: 1.2 [0 1 3] [0.3 0.4 0.5]
}

// A path from node 0 over one-way costs, in which there is no way from 0 to 1.
func ExampleSolve_costs() {
	result, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Costs: [][]float64{
			{0, math.Inf(1), 4},
			{1, 0, 1},
			{9, 2.5, 0},
		},
		Start: new(0), Open: true,
	}, myrmex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour)
	// Output: 6.5 [0 2 1]
}

// The parcel at the far end of the road must be fetched before it is delivered at node 1.
func ExampleSolve_precedence() {
	result, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Points:     [][]float64{{0}, {1}, {2}, {3}},
		Precedence: [][2]int{{3, 1}, {2, 3}},
		Start:      new(0), Open: true,
	}, myrmex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour)
	// Output: 5 [0 2 3 1]
}

// A pen draws the second of two parallel lines backwards.
func ExampleSolve_strokes() {
	result, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Strokes: []myrmex.Stroke{{X2: 10, OneWay: true}, {Y1: 1, X2: 10, Y2: 1}},
	}, myrmex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour, result.Reversed)
	// Output: 2 [0 1] [false true]
}

// Node 1 is a junction, and either of the nodes 2 and 3 will do.
func ExampleSolve_network() {
	result, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Links:    []myrmex.Link{{From: 0, To: 1, Cost: 5}, {From: 1, To: 2, Cost: 4}, {From: 1, To: 3, Cost: 2}},
		Clusters: [][]int{{0}, {2, 3}},
	}, myrmex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour)
	// Output: 14 [0 3]
}

// Ending the context stops the search and keeps its best tour.
func ExampleSolve_progress() {
	var circle [][]float64
	for i := range 100 {
		circle = append(circle, []float64{math.Cos(float64(i)), math.Sin(float64(i))})
	}
	ctx, stop := context.WithCancel(context.Background())
	result, err := myrmex.Solve(ctx, myrmex.Problem{Points: circle}, myrmex.Options{
		TimeLimit: time.Hour,
		Progress: func(p myrmex.Progress) {
			if p.Cost < 2*math.Pi {
				stop()
			}
		},
	})
	stop()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %s\n", result.Cost, result.StopReason)
	// Output: 6.28 cancelled
}

// A job runs in the background, and can be polled, waited for and cancelled.
func ExampleSubmit() {
	job, err := myrmex.Submit(context.Background(), myrmex.Problem{Points: [][]float64{{0, 0}, {3, 0}, {3, 4}}}, myrmex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer job.Cancel()
	result, err := job.Wait(context.Background())
	fmt.Println(result.Cost, err)
	// Output: 12 <nil>
}

// This needs a coordinator and a worker that are running already.
func ExampleSolve_coordinator() {
	result, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Points: [][]float64{{52.52, 13.40}, {48.86, 2.35}, {41.90, 12.50}},
		Metric: myrmex.GreatCircle,
	}, myrmex.Options{NATS: myrmex.NATS{URL: "nats://127.0.0.1:4222"}, Name: "capitals"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Job, result.Cost)
}

func ExampleInfeasibleError() {
	_, err := myrmex.Solve(context.Background(), myrmex.Problem{
		Points:     [][]float64{{0, 0}, {1, 1}},
		Precedence: [][2]int{{0, 1}, {1, 0}},
	}, myrmex.Options{})
	if infeasible, ok := errors.AsType[*myrmex.InfeasibleError](err); ok {
		fmt.Println("proved:", infeasible.Proved)
	}
	// Output: proved: true
}
