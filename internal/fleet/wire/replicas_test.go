package wire_test

import (
	"bytes"
	"context"
	"errors"
	"strconv"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// A replica may lag behind an acknowledged write, which one server never shows.
func TestThreeReplicasReadWhatWasJustWritten(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	ctx := testrig.Context(t)
	var conns []*wire.Conn
	for _, server := range testrig.NATSCluster(t) {
		conns = append(conns, testrig.Wire(testrig.Connect(t, transport.Options{URL: server.ClientURL()})))
	}
	testrig.Check(t, conns[0].Setup(ctx, 3))
	testrig.Check(t, conns[1].Setup(ctx, 1))
	for i := range 100 {
		writer, reader, value := conns[i%3], conns[i/3%3], []byte(strconv.Itoa(i))
		for family, key := range map[wire.Family]string{wire.Jobs: "single.n", wire.Checkpoints: "job.best", wire.States: "job." + string(value)} {
			testrig.Must(writer.Put(ctx, family, key, value))(t)
			if entry := testrig.Must(reader.Get(ctx, family, key))(t); !bytes.Equal(entry.Value, value) {
				t.Fatalf("read %s at %s after writing %s", entry.Value, key, value)
			}
		}
	}
}

func TestFollowFindsWhatHappenedDuringARestart(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(testrig.Context(t))
	defer cancel()
	options := embedded.Options{Listen: testrig.FreeAddress(t), StoreDir: t.TempDir()}
	server := testrig.Must(embedded.Start(options))(t)
	defer func() { server.Close() }()
	conn := testrig.Wire(testrig.Connect(t, transport.Options{URL: server.URL()}))
	testrig.Check(t, conn.Setup(ctx, 1))
	testrig.Must(conn.Put(ctx, wire.Jobs, "single.n", []byte("before")))(t)

	err := conn.Follow(ctx, "single.*", func(entry wire.Entry) error {
		if string(entry.Value) == "unheard" {
			cancel()
			return nil
		}
		server.Close()
		hidden := testrig.Must(embedded.Start(embedded.Options{StoreDir: options.StoreDir}))(t)
		writer := testrig.Must(hidden.Connect(hclog.NewNullLogger()))(t)
		testrig.Must(writer.Put(ctx, wire.Jobs, "single.n", []byte("unheard")))(t)
		writer.Close()
		hidden.Close()
		server = testrig.Must(embedded.Start(options))(t)
		return nil
	}, nil)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("Follow ended with %v", err)
	}
}
