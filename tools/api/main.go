// Api prints what Myrmex's public packages export, as Go declarations. Its test
// compares the checkout with each such description in testdata, using apidiff.
//
//	go -C tools run ./api > tools/api/testdata/v2.txtar
package main

import (
	"flag"
	"fmt"
	"go/types"
	"log"
	"os"
	"strings"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

func main() {
	log.SetFlags(0)
	root := flag.String("root", "..", "the top of the checkout to describe")
	flag.Parse()
	public, err := load(*root)
	if err != nil {
		log.Fatal("api: ", err)
	}
	if _, err := os.Stdout.Write(txtar.Format(describe(public))); err != nil {
		log.Fatal("api: ", err)
	}
}

func isPublic(path string) bool {
	return path == ship.Module || strings.HasPrefix(path, ship.Module+"/pkg/")
}

// load returns the packages of a checkout that other modules can import.
func load(root string) ([]*types.Package, error) {
	listed, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName}, "./...")
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, p := range listed {
		if isPublic(p.PkgPath) {
			paths = append(paths, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		return nil, err
	}
	var public []*types.Package
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			return nil, fmt.Errorf("loading %s: %w", p.PkgPath, p.Errors[0])
		}
		public = append(public, p.Types)
	}
	return public, nil
}
