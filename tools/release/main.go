// Release builds the archives and Python wheels of a release, with their checksums.
//
//	go -C tools run ./release -version v1.0.0
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"path/filepath"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

const everyPlatform = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64"

var (
	platforms  = flag.String("platforms", everyPlatform, "what to build, or \"host\" for this machine's platform")
	version    = flag.String("version", "", "what --version prints (default: git describe)")
	output     = flag.String("output", "dist", "the folder to write to, from the top of the checkout")
	wheelsOnly = flag.Bool("wheels-only", false, "write no archives and no checksums, which need goreleaser")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(context.Background()); err != nil {
		log.Fatal("release: ", err)
	}
}

func run(ctx context.Context) error {
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; see -help", flag.Arg(0))
	}
	targets, err := ship.ParsePlatforms(*platforms)
	if err != nil {
		return err
	}
	source, err := ship.Checkout(ctx, *version)
	if err != nil {
		return err
	}
	dir := *output
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(source.Root, dir)
	}
	build := source.Release
	if *wheelsOnly {
		build = source.Wheels
	} else {
		log.Print("release: the first run downloads and compiles goreleaser, which takes minutes; -wheels-only does without it")
	}
	paths, err := build(ctx, targets, dir)
	for _, path := range paths {
		fmt.Println(path)
	}
	return err
}
