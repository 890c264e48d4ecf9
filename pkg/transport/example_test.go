package transport_test

import (
	"context"
	"fmt"
	"log"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// One upload serves any number of jobs. Another process could wait for this one by its id.
func Example() {
	url, stop := startCoordinator() // in your program, such as "nats://127.0.0.1:4222"
	defer stop()

	ctx := context.Background()
	client, err := transport.Connect(ctx, transport.Options{URL: url})
	check(err)
	defer client.Close()

	instance, err := gtsp.New(gtsp.Problem{
		Points:   []gtsp.Point{{X: 0, Y: 0}, {X: 3, Y: 0}, {X: 9, Y: 9}, {X: 3, Y: 4}},
		Metric:   gtsp.Euclidean,
		Clusters: [][]int{{0}, {1, 2}, {3}},
	})
	check(err)
	input, err := client.Upload(ctx, instance, nil)
	check(err)
	job, err := client.Submit(ctx, transport.Run{Name: "errands", Input: input, Settings: island.Settings{Seed: 7}})
	check(err)

	job, err = client.Wait(ctx, job.ID, nil)
	check(err)
	result, err := client.Result(ctx, job.ID)
	check(err)
	fmt.Println(job.Name, job.State, result.Cost, result.Tour)
	// Output: errands done 12 [0 1 3]
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
