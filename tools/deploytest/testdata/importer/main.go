// Importer is a user's program, which the tests build in a module of its own.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func main() {
	file, err := format.ReadFile(os.Args[1], format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := island.Solve(context.Background(), file.Instance, island.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost)
}
