// Package manual checks that the README and docs/ agree with the tree.
package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

var (
	tree = os.DirFS("../..")

	codeBlock = regexp.MustCompile("(?ms)^```.*?^```$")
	link      = regexp.MustCompile(`(?:\]\(|src=")([^)":]+)[)"]`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)$`)
	// notInAnchor is what GitHub drops from a heading to name its anchor.
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func prose(t *testing.T, page string) string {
	t.Helper()
	return codeBlock.ReplaceAllString(string(testrig.Must(fs.ReadFile(tree, page))(t)), "")
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages := testrig.Must(fs.Glob(tree, "docs/*.md"))(t)
	for _, page := range pages {
		if !strings.Contains(prose(t, "README.md"), "("+page+")") {
			t.Errorf("the README does not list %s", page)
		}
	}
	for _, page := range append(pages, "README.md", "records/README.md") {
		for _, match := range link.FindAllStringSubmatch(prose(t, page), -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := page
			if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			isAnchor := func(h []string) bool {
				return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
			}
			if _, err := fs.Stat(tree, target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(prose(t, target), -1), isAnchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}

func TestArchitectureNamesEveryFolder(t *testing.T) {
	page := prose(t, "docs/architecture.md")
	for _, pattern := range []string{"cmd/*/*.go", "pkg/*/*.go", "internal/*/*.go", "internal/*/*/*.go"} {
		files := testrig.Must(fs.Glob(tree, pattern))(t)
		for i, file := range files {
			folder := path.Dir(file)
			first := i == 0 || path.Dir(files[i-1]) != folder
			if first && !strings.HasPrefix(folder, "internal/testkit") && !strings.Contains(page, "`"+folder+"`") {
				t.Errorf("docs/architecture.md lacks a row for %s", folder)
			}
		}
	}
	for _, match := range regexp.MustCompile("`((?:cmd|pkg|internal)/[a-z/]+)`").FindAllStringSubmatch(page, -1) {
		if _, err := fs.Stat(tree, match[1]); err != nil {
			t.Errorf("docs/architecture.md: %v", err)
		}
	}
}
