package local

import (
	"os"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

func TestMain(m *testing.M) {
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/nats-io/nats.go.checkDrained"))
}

func start(t testing.TB, slots int) *System {
	return testrig.Must(Start(testrig.Context(t), Config{Slots: slots}))(t)
}

func TestASystemSolvesLikeTheLibraryAndLeavesNoFile(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	system := start(t, 3)
	defer system.Close()
	in, s := testrig.Instance(t, 60), island.Settings{MigrateEvery: 1, Stop: island.Stop{Iterations: 3}}
	id := testrig.Submit(t, system.Client, in, s)
	s.Islands = 3
	testrig.SameResult(t, testrig.Must(testrig.Finish(t, system.Client, id))(t).Result, testrig.Must(island.Solve(t.Context(), in, s))(t))

	job := testrig.Must(system.Client.Job(t.Context(), id))(t)
	if testrig.Must(system.Client.Instance(t.Context(), job.Input.Instance))(t) != in {
		t.Error("the instance was copied")
	}
	if files := testrig.Must(os.ReadDir(temp))(t); len(files) > 0 {
		t.Errorf("%v is left behind", files)
	}
}

// BenchmarkStart measures all that a solve on a System costs beside its epochs.
func BenchmarkStart(b *testing.B) {
	in := testrig.Instance(b, 3)
	var closing time.Duration
	for b.Loop() {
		system := start(b, 2)
		testrig.Must(testrig.Finish(b, system.Client, testrig.Submit(b, system.Client, in, island.Settings{})))(b)
		began := time.Now()
		system.Close()
		closing += time.Since(began)
	}
	b.ReportMetric(closing.Seconds()*1e3/float64(b.N), "close-ms/op")
}

// BenchmarkEpoch measures an epoch's round trip, with next to no search in it.
func BenchmarkEpoch(b *testing.B) {
	system := start(b, 1)
	defer system.Close()
	in, s := testrig.Instance(b, 20), island.Settings{MigrateEvery: 1, Stop: island.Stop{Iterations: b.N}}
	began := time.Now()
	testrig.Must(island.Solve(b.Context(), in, s))(b)
	search := time.Since(began)
	b.ResetTimer()
	testrig.Must(testrig.Finish(b, system.Client, testrig.Submit(b, system.Client, in, s)))(b)
	b.ReportMetric((b.Elapsed()-search).Seconds()*1e3/float64(b.N), "overhead-ms/op")
}
