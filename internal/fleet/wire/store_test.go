package wire_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

const part = 512 << 10

func setUp(t *testing.T) (conn *wire.Conn, url string) {
	t.Parallel()
	client, url := testrig.Streams(t)
	return testrig.Wire(client), url
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(data) // it never fails
	return data
}

func TestValuesOfAnySizeComeBack(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	for _, size := range []int{0, 1, part, part + 1, 2 * part, 9*part + 7} {
		value := noise(size)
		stamp := testrig.Must(conn.Put(ctx, wire.States, "job.0", value))(t)
		testrig.Check(t, conn.Prune(ctx, wire.EpochStream, "job", stamp.First))
		if entry := testrig.Must(conn.Get(ctx, wire.States, "job.0"))(t); !bytes.Equal(entry.Value, value) || entry.Revision != stamp.Revision {
			t.Errorf("%d bytes came back as %d others", size, len(entry.Value))
		}
	}
	testrig.Check(t, conn.Clear(ctx, wire.EpochStream, "job"))
	if owners := testrig.Must(conn.Owners(ctx, wire.EpochStream))(t); len(owners) > 0 {
		t.Errorf("%v still own something", owners)
	}
}

func TestTrimSparesOnlyTheLatestValue(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	for _, size := range []int{part + 1, part + 2} {
		testrig.Check(t, conn.Trim(ctx, wire.Previews, "job.best", testrig.Must(conn.Put(ctx, wire.Previews, "job.best", noise(size)))(t)))
		testrig.Must(conn.Get(ctx, wire.Previews, "job.best"))(t)
	}
	testrig.Check(t, conn.Trim(ctx, wire.Previews, "job.best", wire.Stamp{}))
	if owners := testrig.Must(conn.Owners(ctx, wire.ResultStream))(t); len(owners) > 0 {
		t.Errorf("%v still own something", owners)
	}
}

func TestConcurrentUpdatesLoseNothing(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	testrig.Must(conn.Swap(ctx, wire.Jobs, "single.n", wire.Marshal(0), 0))(t)
	if _, err := conn.Swap(ctx, wire.Jobs, "single.n", wire.Marshal(9), 0); !errors.Is(err, wire.ErrConflict) {
		t.Errorf("creating it twice gave %v", err)
	}
	var writers sync.WaitGroup
	for range 20 {
		writers.Go(func() {
			if _, err := wire.Update(ctx, conn, wire.Jobs, "*.n", func(n *int) bool { *n++; return true }); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if n, _, err := wire.Load[int](ctx, conn, wire.Jobs, "single.n"); n != 20 {
		t.Errorf("20 updates came to %d: %v", n, err)
	}
}

func TestBadMessagesAreRefusedByName(t *testing.T) {
	conn, url := setUp(t)
	ctx := testrig.Context(t)
	oversized := append(binary.BigEndian.AppendUint64([]byte{1, 1}, 1<<40), make([]byte, 32)...)
	for want, message := range map[string][]byte{
		"unknown format version 2 (this release reads 1)": {2, 0, 0},
		"it has 0 bytes":                {},
		"envelope is damaged":           {1, 1, 0},
		"it claims 1099511627776 bytes": oversized,
		"cbor":                          {1, 0, 0xff},
	} {
		testrig.Inject(t, url, "myrmex.state.job.0", message)
		_, _, err := wire.Load[wire.Outcome](ctx, conn, wire.States, "job.0")
		if !errors.Is(err, wire.ErrUnreadable) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := conn.Put(ctx, wire.Jobs, "single.n", noise(part+1)); err == nil {
		t.Error("a record above the limit was stored")
	}
}

func TestASweptBlobIsWholeOrGone(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	data := noise(2*part + 1)
	name := testrig.Must(conn.PutBlob(ctx, data))(t)
	beforeRenewal := time.Now()
	if again := testrig.Must(conn.PutBlob(ctx, slices.Clone(data)))(t); again != name {
		t.Errorf("equal data got the names %s and %s", name, again)
	}
	testrig.Check(t, conn.SweepBlob(ctx, name, beforeRenewal))
	if !bytes.Equal(testrig.Must(conn.Blob(ctx, name))(t), data) {
		t.Error("a renewed blob has changed")
	}
	testrig.Check(t, conn.SweepBlob(ctx, name, time.Now()))
	if err := conn.RenewBlob(ctx, name); !errors.Is(err, wire.ErrNotFound) || len(testrig.Must(conn.Owners(ctx, wire.BlobStream))(t)) > 0 {
		t.Errorf("something is left of a swept blob: %v", err)
	}
}
