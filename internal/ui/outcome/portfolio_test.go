package outcome

import (
	"errors"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestAPortfolioThatLostARunSaysSo(t *testing.T) {
	file, err := format.Read(strings.NewReader("x,y\n0,0\n3,4\n"), "pair.csv", format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for want, cause := range map[string]error{"seed 2: the disk is full": errors.New("the disk is full"), "": &gtsp.InfeasibleError{}} {
		lost := transport.Job{ID: "b", Settings: island.Settings{Seed: 2}, Failure: blame.Myrmex(cause)}
		p := Portfolio{Jobs: []transport.Job{{ID: "a"}, lost}, Found: map[string]island.Result{"a": {Tour: gtsp.Tour{0, 1}, Cost: 10}}}
		if got, err := p.Combine(file); err != nil || got.Result.Error != want || got.Result.Cost != 10 {
			t.Errorf("got %+v and %v, want the error %q", got, err, want)
		}
	}
}
