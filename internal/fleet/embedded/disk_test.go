package embedded

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

func TestSpareRoomIsSetAsideBeforeAnythingIsStored(t *testing.T) {
	dir := t.TempDir()
	s, err := Start(Options{Listen: "127.0.0.1:0", StoreDir: dir})
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	if info, err := os.Stat(filepath.Join(dir, spareFile)); err != nil || info.Size() != spareSize {
		t.Errorf("the spare file is %v: %v", info, err)
	}
}

func TestAWriteThatFindsNoSpaceMakesTheStoreFullAtOnce(t *testing.T) {
	s := &Server{log: &serverLogger{Logger: hclog.NewNullLogger()}}
	s.log.Warnf("Slow consumer")
	if s.Err() != nil {
		t.Fatalf("another warning gave %v", s.Err())
	}
	s.log.Errorf("Filestore [JOBS] Critical write error: write 1.blk: no space left on device")
	if !errors.Is(s.Err(), wire.ErrFull) {
		t.Errorf("the server's error is %v", s.Err())
	}
}
