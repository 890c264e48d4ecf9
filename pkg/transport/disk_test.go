package transport

import (
	"os"
	"path/filepath"
	"testing"
)

func TestSpareRoomIsSetAsideBeforeAnythingIsStored(t *testing.T) {
	dir := t.TempDir()
	s, err := StartServer(ServerOptions{Listen: "127.0.0.1:0", StoreDir: dir})
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	if info, err := os.Stat(filepath.Join(dir, spareFile)); err != nil || info.Size() != spareSize {
		t.Errorf("the spare file is %v: %v", info, err)
	}
}
