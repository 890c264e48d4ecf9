package campaign

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

func utf16(content string) string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
	return wide
}

// costsOf returns what a table gives each file, which declares the name "declared".
func costsOf(t *testing.T, table string, paths ...string) string {
	t.Helper()
	write(t, "best.tsv", table)
	known, err := ReadBestKnown(t.Context(), "best.tsv", format.Options{})
	if err != nil {
		return err.Error()
	}
	var (
		files []File
		costs []string
	)
	for _, path := range paths {
		files = append(files, File{Path: path})
	}
	for _, path := range paths {
		switch cost, err := known.For(files).Cost(path, "declared"); {
		case err != nil:
			costs = append(costs, "unclear")
		case cost == nil:
			costs = append(costs, "none")
		default:
			costs = append(costs, fmt.Sprint(*cost))
		}
	}
	return strings.Join(costs, " ")
}

func TestBestKnownTablesInEveryLayout(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, table := range []string{
		"a 1040.5", "# costs\n\na\t1040.5\nb\t\n", "a.gtsp.gz : 1040.5\n", "declared 1040.5\n", "b\t-\nc\tn/a\na\t1040.5",
		"\ufeffInstance,Cost\r\n\"a\",1040.5\r\n", "name best_known\na 1040.5\n", "set name best\nx a 1040.5\n",
		"name\tnodes\tbest_known\tfile\na\t9\t1\tother/a.gtsp\nb\t9\t1040.5\tset/a.gtsp.gz\n",
		utf16("name\tbest_known\r\na\t1040.5\r\n"), utf16("a 1040.5\r\n"), "b 1\ra 1040.5\r",
		"Best costs, by instance\n\nName,Best Known (km)\n,\na,1040.5\n", "Best costs of 2024\na\t1040.5\n", "Problem;Wert\na;1040,5\n",
		"name;cost\na;1040,5\n", "a 1040,5\nb 7,25\n", "a\t1.040,5\n", "a,\"1,040.5\"\n", "a\t1 040,5\n", "a|1040.5",
		"a 1040.5 (optimal)\n", "a : 1040.5 (CEIL_2D)\n", "a\t1040.5*\n", "a,1040.5 # proved\n", "a 1040.5 found by me, in 2020\n",
		"name,cost\na,1040.5,proved\n", "name\tcost\na\t1040.5 [3]\n", "my file,1\na,1040.5\n",
		"file,cost\nset\\a.gtsp.gz,1040.5\n", "file,cost\nC:\\data\\set\\a.gtsp.gz,1040.5\n", ".\\set\\a.gtsp.gz 1040.5",
	} {
		if got := costsOf(t, table, "set/a.gtsp.gz"); got != "1040.5" {
			t.Errorf("%q gives %s", table, got)
		}
	}
}

func TestUnclearCostsAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for table, want := range map[string]string{
		"name,cost\na,\"1,040\"\n": `line 2: "1,040" is unclear`,
		"a\t1,040\n":               "--decimal",
		"a 1,040\n":                "--decimal",
		"a,1,040\n":                "could be one cost or two columns",
		"a 1 040\n":                "could be one cost or two columns",
		"name,cost\na,10,5\n":      "could be one cost or two columns",
		"a 1\nb cheap\n":           `line 2: "cheap" is not a cost`,
		"a 12x\nb 1\n":             `line 1: "12x" is not a cost`,
		"a cheap\n":                `line 1: "cheap" is not a cost`,
		"a 1\nb inf\n":             "is not a cost",
		"name,cost\n":              "lists no best-known cost",
	} {
		if got := costsOf(t, table, "a.gtsp"); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %q", table, got, want)
		}
	}
}

func TestNoFileGetsAnothersCost(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "third/x.gtsp", "")
	const header = "name,best_known,file\n"
	for table, want := range map[string]string{
		header + "x,1,one\\x.gtsp\nx,2,two\\x.gtsp\n":           "1 2",
		header + "x,1,D:\\a\\one\\x.gtsp\nx,2,/b/two/x.gtsp\n":  "1 2",
		header + "x,1,one/x.gtsp\nx,,two/x.gtsp\n":              "1 none",
		header + "x,,one/x.gtsp\nx,2,two/x.gtsp\n":              "none 2",
		header + "x,1,one/x.gtsp\n":                             "1 none",
		header + "x,1,D:\\one\\x.gtsp\n":                        "1 none",
		header + "other,1,third/x.gtsp\nmore,2,fourth/x.gtsp\n": "none none",
		"x,\ndeclared,1\n":                                      "none none",
		"x 1\nx 2\n":                                            "unclear unclear",
		"x 1\nx 1\n":                                            "1 1",
	} {
		if got := costsOf(t, table, "one/x.gtsp", "two/x.gtsp"); got != want {
			t.Errorf("%q gives %s, want %s", table, got, want)
		}
	}
	if got := costsOf(t, "caf\u00e9 1\nthe\u0301 2\n", "cafe\u0301.gtsp", "th\u00e9.gtsp"); got != "1 2" {
		t.Errorf("names with accents get %s", got)
	}
	if got := costsOf(t, "declared 1\n", "declared.gtsp", "edited copy.gtsp"); got != "1 none" {
		t.Errorf("a file and its edited copy get %s", got)
	}
}

func FuzzBestKnown(f *testing.F) {
	f.Add("name\tbest_known\tfile\na\t1\tb\nc\t2\n")
	f.Add("title\na 1 (x)\nb,inf\n")
	f.Fuzz(func(t *testing.T, table string) {
		known, err := text.Read(t.Context(), text.Dialect{}, strings.NewReader(table), "best.tsv", readBestKnown)
		if err != nil && !strings.HasPrefix(err.Error(), "best.tsv:") || err == nil && len(known.entries) == 0 {
			t.Errorf("got %v and %v", known, err)
		}
		for _, e := range known.entries {
			if e.cost != nil && !text.Finite(*e.cost) {
				t.Errorf("got the cost %v", *e.cost)
			}
		}
	})
}
