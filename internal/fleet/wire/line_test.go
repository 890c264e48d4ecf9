package wire_test

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testlink"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// linked is two connections to one server: near is direct, and far is behind the link.
type linked struct {
	*testlink.Link
	near, far *wire.Conn
}

func link(t testing.TB, shape testlink.Shape) linked {
	testenv.Slow(t)
	client, url := testrig.Streams(t)
	l := testlink.New(t, strings.TrimPrefix(url, "nats://"), shape)
	return linked{l, testrig.Wire(client), testrig.Wire(testrig.Connect(t, transport.Options{URL: l.Address()}))}
}

// pass stores a value through one connection and fetches it through another.
func pass(t testing.TB, from, to *wire.Conn, key string, size int) {
	value := noise(size)
	if _, err := from.Put(testrig.Context(t), wire.States, key, value); err != nil {
		t.Error(err)
	} else if entry, err := to.Get(testrig.Context(t), wire.States, key); !bytes.Equal(entry.Value, value) {
		t.Errorf("%d bytes came back as %d others: %v", size, len(entry.Value), err)
	}
}

// checkCarried allows for the protocol's own bytes.
func (l linked) checkCarried(t *testing.T, up, down int) {
	t.Helper()
	const protocol = 24 << 10
	if gotUp, gotDown := l.Carried(); gotUp > up+protocol || gotDown > down+protocol {
		t.Errorf("the link carried %d bytes up and %d down, want %d and %d", gotUp, gotDown, up, down)
	}
}

// These mostly wait, so they run side by side however few the cores are.
func TestBadLinks(t *testing.T) {
	t.Parallel()
	slow, fair := testlink.Shape{Rate: 0.5e6, Delay: 50 * time.Millisecond}, testlink.Shape{Rate: 8e6}
	var all sync.WaitGroup
	defer all.Wait()
	run := func(name string, shape testlink.Shape, test func(*testing.T, linked)) {
		all.Go(func() { t.Run(name, func(t *testing.T) { test(t, link(t, shape)) }) })
	}
	run("uploads share a slow link in small parts", slow, func(t *testing.T, l linked) {
		fresh := l.far.InlineLimit()
		var slots sync.WaitGroup
		for i := range 4 {
			slots.Go(func() { pass(t, l.far, l.near, fmt.Sprint("job.", i), 100_000) })
		}
		slots.Wait()
		l.checkCarried(t, 400_000, 0)
		if limit := l.far.InlineLimit(); limit >= fresh {
			t.Errorf("parts went from %d to %d bytes", fresh, limit)
		}
	})
	// One message now takes longer than any timeout, and no ping gets past it.
	run("the largest message comes down a slow link once", slow, func(t *testing.T, l linked) {
		speedUp(t, l.near)
		pass(t, l.near, l.far, "job.0", part)
		l.checkCarried(t, 0, part)
	})
	run("the largest message goes up a link that has become slow", testlink.Shape{}, func(t *testing.T, l linked) {
		speedUp(t, l.far)
		up, down := l.Carried()
		l.Set(slow)
		pass(t, l.far, l.near, "job.0", part)
		l.checkCarried(t, up+part, down)
	})
	run("a cut upload keeps its parts", fair, func(t *testing.T, l linked) {
		l.CutAfter(5 * part)
		pass(t, l.far, l.near, "job.0", 6*part)
		l.checkCarried(t, 9*part, 0)
	})
	run("a cut download keeps its parts", fair, func(t *testing.T, l linked) {
		l.CutAfter(5 * part)
		pass(t, l.near, l.far, "job.0", 6*part)
		l.checkCarried(t, 0, 9*part)
	})
	run("a copy that ends late survives a prune up to one that began later", testlink.Shape{Rate: 2e6}, func(t *testing.T, l linked) {
		ctx, value := testrig.Context(t), noise(part)
		speedUp(t, l.near)
		late := make(chan error, 1)
		go func() { _, err := l.far.Put(ctx, wire.States, "job.0", value); late <- err }()
		testrig.Eventually(t, "the first parts", func() bool { up, _ := l.Carried(); return up > part/3 })
		stamp := testrig.Must(l.near.Put(ctx, wire.States, "job.0", value))(t)
		testrig.Check(t, <-late)
		testrig.Check(t, l.near.Prune(ctx, wire.EpochStream, "job", stamp.First))
		if entry, err := l.near.Get(ctx, wire.States, "job.0"); !bytes.Equal(entry.Value, value) {
			t.Errorf("the value is lost: %v", err)
		}
	})
	run("a silent connection is replaced", fair, func(t *testing.T, l linked) {
		l.Mute()
		pass(t, l.far, l.far, "job.0", 100)
	})
}

// speedUp shows a connection that its link is fast.
func speedUp(t testing.TB, conn *wire.Conn) {
	testrig.Eventually(t, "parts of the full size", func() bool {
		testrig.Must(conn.Put(testrig.Context(t), wire.States, "other.0", noise(conn.InlineLimit())))(t)
		return conn.InlineLimit() == part
	})
}

// BenchmarkSlowLink gives the time for 13.6 MB, as a multiple of the link's own.
func BenchmarkSlowLink(b *testing.B) {
	const size = 13_600_000
	for _, shape := range []testlink.Shape{{Rate: 3e6}, {Rate: 3e6, Delay: 50 * time.Millisecond}, {Rate: 0.5e6, Delay: 50 * time.Millisecond}} {
		for _, way := range []string{"up", "down"} {
			b.Run(fmt.Sprintf("%vMbit/%v/%s", shape.Rate/1e6, 2*shape.Delay, way), func(b *testing.B) {
				l := link(b, shape)
				from, to := l.far, l.near
				if way == "down" {
					from, to = to, from
				}
				for b.Loop() {
					testrig.Must(from.Put(b.Context(), wire.States, "job.0", noise(size)))(b)
					testrig.Must(to.Get(b.Context(), wire.States, "job.0"))(b)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(shape.Time(b.N*size)), "link-times")
			})
		}
	}
}
