package wire_test

import (
	"errors"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

func TestValuesGoToDiskOnlyWhenAskedOrThereIsNoMemory(t *testing.T) {
	conn, _ := setUp(t)
	ctx := testrig.Context(t)
	shelve := func(key string, onDisk bool) wire.Place {
		shelved := testrig.Must(conn.Shelve(ctx, map[string][]byte{key: []byte(key), key + "1": {1}}, onDisk))(t)
		place := wire.Place{Key: key, OnDisk: shelved.OnDisk}
		if got := testrig.Must(conn.Fetch(ctx, place))(t); string(got) != key || shelved.Last != shelved.First+1 {
			t.Errorf("%s came back as %q from %+v", key, got, shelved)
		}
		return place
	}
	if !shelve("job.early", false).OnDisk || conn.HasScratch(ctx) {
		t.Error("a value went to a stream that does not exist")
	}
	if _, err := conn.Fetch(ctx, wire.Place{Key: "job.early"}); !errors.Is(err, wire.ErrNotFound) {
		t.Errorf("reading from no stream gave %v", err)
	}
	testrig.Check(t, conn.Clear(ctx, wire.ScratchStream, "job"))
	testrig.Check(t, conn.SetUpScratch(ctx, 1))
	if shelve("job.usual", false).OnDisk || !shelve("job.checkpoint", true).OnDisk {
		t.Error("a value went to the wrong stream")
	}
}
