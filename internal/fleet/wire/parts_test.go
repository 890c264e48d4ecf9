package wire_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// The messages are spelled out as releases up to 8495fba wrote them.
func TestABlobInNumberedPartsStillOpens(t *testing.T) {
	conn, url := setUp(t)
	ctx := testrig.Context(t)
	data := noise(2*part + 5)
	digest := sha256.Sum256(data)
	name := fmt.Sprintf("%x", digest)
	for i, piece := range slices.Collect(slices.Chunk(data, part)) {
		testrig.Inject(t, url, fmt.Sprintf("myrmex.blob-part.%s.data.%x.%d", name, digest[:12], i), piece)
	}
	testrig.Inject(t, url, "myrmex.blob."+name+".data", append(binary.BigEndian.AppendUint64([]byte{1, 1}, uint64(len(data))), digest[:]...))
	testrig.Check(t, conn.RenewBlob(ctx, name))
	checkBlob(t, conn, name, data)
}

// This pins the layout that is written today, which later releases must open.
func TestABlobInSizedPartsOpens(t *testing.T) {
	conn, url := setUp(t)
	data := []byte("abcdefg")
	digest := sha256.Sum256(data)
	name := fmt.Sprintf("%x", digest)
	for place, piece := range map[string]string{"0-2": "ab", "2-4": "cd", "4-7": "efg"} {
		testrig.Inject(t, url, fmt.Sprintf("myrmex.blob-part.%s.data.%x.%s", name, digest[:12], place), []byte(piece))
	}
	testrig.Inject(t, url, "myrmex.blob."+name+".data",
		[]byte("\x01\x02\xa3\x64size\x07\x66sha256\x58\x20"+string(digest[:])+"\x66series\x82\x82\x02\x02\x82\x04\x01"))
	checkBlob(t, conn, name, data)
}

// This pins a compressed value: a frame of one block, which repeats a byte 100 times.
func TestACompressedBlobOpensOnlyAtItsClaimedSize(t *testing.T) {
	conn, url := setUp(t)
	data, frame := bytes.Repeat([]byte("a"), 100), []byte("\x28\xb5\x2f\xfd\x20\x64\x23\x03\x00a")
	name, digest := fmt.Sprintf("%x", sha256.Sum256(data)), sha256.Sum256(frame)
	testrig.Inject(t, url, fmt.Sprintf("myrmex.blob-part.%s.data.%x.0-10", name, digest[:12]), frame)
	claim := func(size byte) {
		testrig.Inject(t, url, "myrmex.blob."+name+".data",
			append([]byte("\x01\x02\xa4\x64size\x0a\x66sha256\x58\x20"+string(digest[:])+"\x66series\x81\x82\x0a\x01\x65plain\x18"), size))
	}
	claim(100)
	checkBlob(t, conn, name, data)
	for _, size := range []byte{99, 101} {
		claim(size)
		if _, err := conn.Blob(testrig.Context(t), name); !errors.Is(err, wire.ErrUnreadable) {
			t.Errorf("100 bytes that claim to be %d: %v", size, err)
		}
	}
}

func TestABlobIsStoredCompressed(t *testing.T) {
	conn, _ := setUp(t)
	ctx, data := testrig.Context(t), bytes.Repeat(noise(1000), 4*part/1000)
	name := testrig.Must(conn.PutBlob(ctx, data))(t)
	checkBlob(t, conn, name, data)
	if stored := testrig.Must(conn.Usage(ctx))(t).Kept; stored > part {
		t.Errorf("%d bytes that repeat take %d", len(data), stored)
	}
}

func checkBlob(t testing.TB, conn *wire.Conn, name string, want []byte) {
	t.Helper()
	ctx := testrig.Context(t)
	if size := testrig.Must(conn.BlobSize(ctx, name))(t); size != int64(len(want)) {
		t.Errorf("a blob of %d bytes has the size %d", len(want), size)
	}
	if got := testrig.Must(conn.Blob(ctx, name))(t); !bytes.Equal(got, want) {
		t.Errorf("%d bytes came back as %d others", len(want), len(got))
	}
}

func TestPartsFitASmallMaxPayload(t *testing.T) {
	t.Parallel()
	const maxPayload = 16 << 10
	url := testrig.NATS(t, &server.Options{JetStream: true, StoreDir: t.TempDir(), MaxPayload: maxPayload}).ClientURL()
	conn := testrig.Wire(testrig.Connect(t, transport.Options{URL: url}))
	testrig.Check(t, conn.Setup(testrig.Context(t), 1))
	for _, size := range []int{conn.InlineLimit(), maxPayload - 2, maxPayload, part + 1} {
		data := noise(size)
		checkBlob(t, conn, testrig.Must(conn.PutBlob(testrig.Context(t), data))(t), data)
	}
}

func TestAVolatileFamilyDoesNotWaitForItsStream(t *testing.T) {
	t.Parallel()
	ctx := testrig.Context(t)
	server := testrig.Server(t, embedded.Options{})
	conn := testrig.Wire(testrig.Connect(t, transport.Options{URL: server.URL()}))
	if _, err := conn.Put(ctx, wire.VolatileStates, "job.0", noise(100)); !wire.Unavailable(err) {
		t.Errorf("Put gave %v", err)
	}
	if _, out := conn.Traffic(); out >= 200 {
		t.Errorf("%d bytes were sent for 100", out)
	}
	if _, err := conn.Get(ctx, wire.VolatileStates, "job.0"); !errors.Is(err, wire.ErrNotFound) {
		t.Errorf("Get gave %v", err)
	}
	testrig.Check(t, conn.Setup(ctx, 1))
	testrig.Check(t, conn.SetCapacity(ctx, 8*part, 1))
	testrig.Must(conn.Put(ctx, wire.VolatileStates, "job.0", noise(part+1)))(t)
	if _, err := conn.Put(ctx, wire.VolatileStates, "job.1", noise(4*part)); !errors.Is(err, wire.ErrFull) {
		t.Errorf("Put to a full stream gave %v", err)
	}
	if entry := testrig.Must(conn.Get(ctx, wire.VolatileStates, "job.0"))(t); !bytes.Equal(entry.Value, noise(part+1)) {
		t.Error("the value has changed")
	}
}
