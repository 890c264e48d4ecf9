package transport_test

import (
	"context"
	"fmt"
	"log"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// This solves an instance on a coordinator and workers that are running already.
func ExampleClient() {
	ctx := context.Background()
	file, err := format.ReadFile("examples/drilling.gtsp", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	client, err := transport.Connect(ctx, transport.Options{URL: "nats://127.0.0.1:4222"})
	if err != nil {
		log.Fatal(err)
	}
	input, err := client.Upload(ctx, file.Instance, nil)
	if err != nil {
		log.Fatal(err)
	}
	job, err := client.Submit(ctx, transport.Run{Name: file.Name, Input: input, Settings: island.Settings{Islands: 8}})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := client.Wait(ctx, job.ID, nil); err != nil {
		log.Fatal(err)
	}
	result, err := client.Result(ctx, job.ID)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Tour)
	client.Close()
}
