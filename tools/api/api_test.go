package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

// description is an importer of the packages that describe wrote.
type description struct {
	archive *txtar.Archive
	read    map[string]*types.Package
}

func (d description) Import(path string) (*types.Package, error) {
	if pkg := d.read[path]; pkg != nil {
		return pkg, nil
	}
	at := slices.IndexFunc(d.archive.Files, func(f txtar.File) bool { return f.Name == path })
	if at < 0 {
		return nil, fmt.Errorf("%s is not described", path)
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, d.archive.Files[at].Data, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: d, IgnoreFuncBodies: true}
	d.read[path], err = config.Check(path, positions, []*ast.File{file}, nil)
	return d.read[path], err
}

// breaks lists the changes from a release to the packages now that could stop a program from compiling.
func breaks(t *testing.T, release *txtar.Archive, now []*types.Package) (changes []string) {
	t.Helper()
	released := description{release, map[string]*types.Package{}}
	for _, file := range release.Files {
		if !isPublic(file.Name) {
			continue
		}
		old, err := released.Import(file.Name)
		if err != nil {
			t.Fatal(err)
		}
		at := slices.IndexFunc(now, func(pkg *types.Package) bool { return pkg.Path() == file.Name })
		if at < 0 {
			changes = append(changes, file.Name+": removed")
			continue
		}
		for _, change := range apidiff.Changes(old, now[at]).Changes {
			if !change.Compatible && !onlyMovesInternalTypes(change.Message) {
				changes = append(changes, old.Name()+"."+change.Message)
			}
		}
	}
	return changes
}

var internalPath = regexp.MustCompile(regexp.QuoteMeta(ship.Module) + `/internal/[\w/]+`)

// onlyMovesInternalTypes recognizes a change that no other module can see,
// since none can import the packages between which the types moved.
func onlyMovesInternalTypes(message string) bool {
	_, change, _ := strings.Cut(internalPath.ReplaceAllString(message, "internal"), ": changed from ")
	from, to, found := strings.Cut(change, " to ")
	return found && from == to && internalPath.MatchString(message)
}

func checkout(t *testing.T) []*types.Package {
	t.Helper()
	now, err := load(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	return now
}

func TestEveryReleasedAPIIsKept(t *testing.T) {
	now := checkout(t)
	files, err := filepath.Glob(filepath.Join("testdata", "*.txtar"))
	if len(files) == 0 {
		t.Fatal("testdata holds no release:", err)
	}
	for _, file := range files {
		release, err := txtar.ParseFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, change := range breaks(t, release, now) {
			t.Errorf("since %s: %s", file, change)
		}
	}
}

func TestABreakIsNoticed(t *testing.T) {
	now := checkout(t)
	text := string(txtar.Format(describe(now)))
	if got := breaks(t, txtar.Parse([]byte(text)), now); got != nil {
		t.Errorf("the checkout differs from its own description: %q", got)
	}
	for _, c := range []struct{ now, released, want string }{
		{"func Decode(", "func Parse(", "gtsp.Parse: removed"},
		{"func (*Instance) Nodes() int", "func (*Instance) Nodes() int32", "gtsp.(*Instance).Nodes: changed"},
		{"\tMigrateEvery int", "\tExchangeEvery int", "island.Settings.ExchangeEvery: removed"},
		{"Wire() *wire.Conn", "Wire() wire.Conn", "transport.(*Client).Wire: changed"},
		{`Ring Topology = "ring"`, `Ring Topology = "circle"`, "island.Ring: value changed"},
		{"-- " + ship.Module + "/pkg/gtsp --", "-- " + ship.Module + "/pkg/old --\npackage old\n-- " + ship.Module + "/pkg/gtsp --", ship.Module + "/pkg/old: removed"},
	} {
		got := breaks(t, txtar.Parse([]byte(strings.Replace(text, c.now, c.released, 1))), now)
		if len(got) != 1 || !strings.HasPrefix(got[0], c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
