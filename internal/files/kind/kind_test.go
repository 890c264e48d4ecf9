package kind

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var samples = map[string]Kind{
	"NAME : a\nTYPE : TOUR\nDIMENSION : 2\nTOUR_SECTION\n1\n2\n-1\n":                         Result,
	"Problem Instance : a.gtsp\nTour Cost        : 9\nTour             : [2, 1]\n":           Result,
	`{"version":1,"job":"j","instance":"a","cost":9,"tour":[` + strings.Repeat("1,", 50_000): Result,
	"{\n  \"cost\": 9,\n  \"instance\": \"a\"\n}\n":                                          Result,
	"instance  a (2 nodes, 2 clusters)\ncost      9\nstopped   optimal\n":                    Result,
	"order,node\n1,2\n":                                     Result,
	"order,node,id,cluster\n1,2,b,c\n":                      Result,
	"\ufeffOrder;Node;id;leg;x;y;notes\r\n1;2;b;3;0;0;\r\n": Result,
	"Monday\n\ninstance;seed;cost;notes;fingerprint\n":      Campaign,
	`{"job":"j","runs":[{"instance":"a","cost":9}]}`:        Campaign,
	"# mine\nRUNS = 1\nproblem_file=a.gtsp\n":               Parameters,
	"from,to,length,x1,y1,x2,y2\na,b,1,0,0,1,0\n":           Map,

	"x1,y1,x2,y2\n0,0,1,0\n": Other,
	"":                       Other,
	"NAME : a\nCOMMENT : PROBLEM_FILE\nNODE_COORD_SECTION\n1 0 0\n": Other,
	"order,node,x,y\n1,a,0,0\n":                                     Other,
	"from,to,cost\na,b,1\n":                                         Other,
	`{"points":[{"instance":"a","cost":1}],"clusters":[[1]]}`:       Other,
	`[{"instance":"a","cost":1,"x":0,"y":0}]`:                       Other,
}

func TestFilesAreKnownByTheirContent(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	for content, want := range samples {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := Of(path); got != want {
			t.Errorf("%.80q is of kind %d, want %d", content, got, want)
		}
	}
}

func FuzzOfHead(f *testing.F) {
	for content := range samples {
		f.Add([]byte(content[:min(len(content), 200)]))
	}
	f.Fuzz(func(t *testing.T, head []byte) {
		if ofHead(head) == Parameters && !strings.Contains(strings.ToUpper(string(head)), "PROBLEM_FILE") {
			t.Error("it names no problem")
		}
	})
}
