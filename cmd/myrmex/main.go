// Myrmex solves the Generalized Travelling Salesman Problem. Run it with --help.
package main

import (
	"os"

	"github.com/myrmex-gtsp/myrmex/internal/ui/cli"
)

func main() { os.Exit(cli.Run(os.Args[1:])) }
