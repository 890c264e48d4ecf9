// Image builds the container image and pushes it to a registry, or loads it
// into the local Docker daemon.
//
//	go -C tools run ./image registry.example.com/myrmex:v1
//	go -C tools run ./image -load myrmex:dev
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"

	"github.com/google/go-containerregistry/pkg/name"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

var (
	load      = flag.Bool("load", false, "load this machine's architecture into Docker instead of pushing")
	platforms = flag.String("platforms", "linux/amd64,linux/arm64", "what to push")
	version   = flag.String("version", "", "what --version prints (default: git describe)")
	insecure  = flag.Bool("insecure", false, "allow a registry without TLS")
)

func main() {
	log.SetFlags(0)
	flag.Usage = func() {
		log.Print("Usage: go -C tools run ./image [flags] REGISTRY/NAME:TAG")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(context.Background(), flag.Arg(0)); err != nil {
		log.Fatal("image: ", err)
	}
}

func run(ctx context.Context, reference string) error {
	var options []name.Option
	if !*load {
		// A bare name is more often a forgotten -load than a wish to publish.
		options = append(options, name.StrictValidation)
	}
	if *insecure {
		options = append(options, name.Insecure)
	}
	tag, err := name.NewTag(reference, options...)
	if err != nil {
		return fmt.Errorf("%q is not REGISTRY/NAME:TAG (or NAME:TAG, with -load): %w", reference, err)
	}
	source, err := ship.Checkout(ctx, *version)
	if err != nil {
		return err
	}
	if *load {
		return loadImage(ctx, source, tag)
	}
	return pushImage(ctx, source, tag)
}

func loadImage(ctx context.Context, source ship.Source, tag name.Tag) error {
	image, err := source.Image(ctx, ship.Platform{OS: "linux", Arch: runtime.GOARCH})
	if err != nil {
		return err
	}
	if err := ship.Load(ctx, image, tag); err != nil {
		return err
	}
	fmt.Println(tag)
	return nil
}

func pushImage(ctx context.Context, source ship.Source, tag name.Tag) error {
	targets, err := ship.ParsePlatforms(*platforms)
	if err != nil {
		return err
	}
	log.Printf("building %s for %s", source.Version, *platforms)
	digest, err := source.Push(ctx, targets, tag)
	if err != nil {
		return err
	}
	fmt.Printf("%s@%s\n", tag, digest)
	return nil
}
