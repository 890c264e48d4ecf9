// Caller is a user's program that imports only the root package.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/myrmex-gtsp/myrmex"
)

func main() {
	problem := myrmex.Problem{Points: [][]float64{{0, 0}, {0.3, 0}, {9, 9}, {0.3, 0.4}}, Clusters: [][]int{{0}, {1, 2}, {3}}}
	result, err := myrmex.Solve(context.Background(), problem, myrmex.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour)
}
