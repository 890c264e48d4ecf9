package coordinator

import (
	"math/rand/v2"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testcase"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func TestEveryModelGivesTheLibrarysTour(t *testing.T) {
	testcase.EachModel(t, func(t *testing.T, model testcase.Model, random *rand.Rand) {
		in := model.Instance(t, random, 60, false)
		for in.Summary().Forbids {
			in = model.Instance(t, random, 60, false)
		}
		r, s := newRig(t), island.Settings{Seed: 3, Islands: 3, MigrateEvery: 2, Stop: island.Stop{Iterations: 4}}
		r.system(2)
		r.sameAsLibrary(r.submit(in, s), in, s)
	})
}
