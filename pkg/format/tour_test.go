package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// tourSpellings all mean the nodes 3, 1 and 2.
var tourSpellings = []string{
	"3 1 2",
	"3\r\n1\r\n2\r\n-1\r\nEOF\r\n",
	"[3, 1, 2]",
	"3,1,2",
	"NAME : node,order\nCOMMENT : 7 8\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n3 1\n2\n-1\n-1\nEOF\n",
	"NAME : a,node\nTOUR_SECTION\n3 1 2",
	"type: tour dimension: 3 tour_section: 3 1 2 eof",
	"\ufeff" + `{"version": 9, "labels": ["tour"], "runs": [{"tour": [9]}], "tour": [3, 1, 2], "open": true}`,
	"order;node;id\n2;1;a\n3;2;b\n1;3;c\n",
	"Node,id\n3,c\n1,a\n2,b\n",
	gzipped("3 1 2"),
}

func TestTourSpellings(t *testing.T) {
	for _, text := range tourSpellings {
		if got, err := format.ReadTour(strings.NewReader(text), "f"); !slices.Equal(got, gtsp.Tour{2, 0, 1}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestTourRefusals(t *testing.T) {
	for pattern, text := range map[string]string{
		`line 2: 0 is not a node`:      "1\n0\n2",
		`line 1: 1.5 is not a node`:    `{"tour": [1.5]}`,
		`line 3: .*found "two"`:        "TOUR_SECTION\n1\ntwo",
		`line 2: "x" in column "node"`: "order,node\n1,x",
		`an instance, not a tour`:      triangle,
		`this is not a tour`:           picks,
		`holds no tour`:                jsonMatrix,
		`the file ends`:                `{"tour": [1, 2`,
	} {
		_, err := format.ReadTour(strings.NewReader(text), "f")
		wantError(t, err, pattern)
	}
}
