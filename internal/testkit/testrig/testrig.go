// Package testrig gives tests a real NATS server, and instances to solve on it.
package testrig

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Patience is a time that only a hang would take, even on a busy machine.
const Patience = 3 * time.Minute

// Context ends with the test, or after Patience.
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	t.Cleanup(cancel)
	return ctx
}

// Check ends the test if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Must unwraps a result, or ends the test: Must(f())(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		Check(t, err)
		return value
	}
}

// Eventually waits for something that gives no signal.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// Home gives this process an empty home folder for the length of the test.
func Home(t testing.TB) {
	home := t.TempDir()
	for _, variable := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(variable, home)
	}
}

// Server starts NATS on a free port of loopback, with a file store.
func Server(t testing.TB, o embedded.Options) *embedded.Server {
	t.Helper()
	o.Listen, o.StoreDir = "127.0.0.1:0", t.TempDir()
	server := Must(embedded.Start(o))(t)
	t.Cleanup(server.Close)
	return server
}

// Connect returns a client that is closed with the test.
func Connect(t testing.TB, o transport.Options) *transport.Client {
	t.Helper()
	client := Must(transport.Connect(Context(t), o))(t)
	t.Cleanup(client.Close)
	return client
}

// Wire returns the connection under a client.
func Wire(client *transport.Client) *wire.Conn { return (*wire.Conn)(client) }

// Streams starts a server and sets up its streams.
func Streams(t testing.TB) (client *transport.Client, url string) {
	t.Helper()
	url = Server(t, embedded.Options{}).URL()
	client = Connect(t, transport.Options{URL: url})
	Check(t, Wire(client).Setup(Context(t), 1))
	return client, url
}

// Go runs a service until stop is called or the test ends.
func Go(t testing.TB, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := run(ctx); err != nil && ctx.Err() == nil {
			t.Errorf("a service failed: %v", err)
		}
	})
	stop = func() { cancel(); running.Wait() }
	t.Cleanup(stop)
	return stop
}

// Clusters deals nodes out to m clusters.
func Clusters(nodes, m int) [][]int {
	clusters := make([][]int, m)
	for node := range nodes {
		clusters[node%m] = append(clusters[node%m], node)
	}
	return clusters
}

// Instance returns the same random instance for the same number of clusters,
// with three nodes close together in each.
func Instance(t testing.TB, clusters int) *gtsp.Instance {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(clusters), 0))
	points := make([]gtsp.Point, 3*clusters)
	for node := range points {
		points[node] = gtsp.Point{X: 1e6 * random.Float64(), Y: 1e6 * random.Float64()}
		if node >= clusters {
			centre := points[node%clusters]
			points[node] = gtsp.Point{X: centre.X + points[node].X/50, Y: centre.Y + points[node].Y/50}
		}
	}
	return Must(gtsp.New(gtsp.Problem{Clusters: Clusters(len(points), clusters), Points: points, Metric: gtsp.Euclidean, Round: true}))(t)
}

// Submit uploads an instance and returns the id of a job on it.
func Submit(t testing.TB, client *transport.Client, in *gtsp.Instance, s island.Settings) string {
	t.Helper()
	ctx := Context(t)
	input := Must(client.Upload(ctx, in, nil))(t)
	return Must(client.Submit(ctx, transport.Run{Name: t.Name(), Input: input, Settings: s}))(t).ID
}

// Seeds returns n runs on one instance, with the seeds from 1 up.
func Seeds(t testing.TB, client *transport.Client, in *gtsp.Instance, s island.Settings, n int) []transport.Run {
	t.Helper()
	input := Must(client.Upload(Context(t), in, nil))(t)
	runs := make([]transport.Run, n)
	for i := range runs {
		s.Seed = uint64(i + 1)
		runs[i] = transport.Run{Name: fmt.Sprint("seed ", s.Seed), Input: input, Settings: s}
	}
	return runs
}

// Finish waits for a job and returns its result.
func Finish(t testing.TB, client *transport.Client, id string) (transport.Result, error) {
	t.Helper()
	Must(client.Wait(Context(t), id, nil))(t)
	return client.Result(Context(t), id)
}

// SameResult checks that two runs took the same path to the same tour.
func SameResult(t testing.TB, got, want island.Result) {
	t.Helper()
	sameStep := func(a, b island.Improvement) bool {
		return a.Cost == b.Cost && a.Iteration == b.Iteration && a.Island == b.Island
	}
	if !slices.Equal(got.Tour, want.Tour) || got.Ants != want.Ants || got.StopReason != want.StopReason ||
		!slices.EqualFunc(got.History, want.History, sameStep) {
		t.Errorf("got cost %v by %d ants in %d steps (%s), want the tour of cost %v by %d ants in %d steps (%s)",
			got.Cost, got.Ants, len(got.History), got.StopReason, want.Cost, want.Ants, len(want.History), want.StopReason)
	}
}
