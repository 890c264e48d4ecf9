package embedded

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

const (
	diskInterval = 500 * time.Millisecond
	// workingRoom is the least free space with which NATS is started again.
	workingRoom = 1 << 20
	// spareFile holds room that is given up once the disk has been full for
	// sparePatience, so that jobs can still be cancelled and deleted.
	spareFile     = "spare"
	spareSize     = 2 * workingRoom
	sparePatience = 15 * time.Second
	// stuckAfter is how many checks of the disk may pass with no answer from the streams.
	stuckAfter = 20
)

// FreeSpace returns the bytes that are free on the disk of StoreDir.
func (s *Server) FreeSpace() (int64, error) { return freeSpace(s.dir) }

// Err says why the server cannot store now, or returns nil.
func (s *Server) Err() error {
	for _, cause := range []*error{s.diskErr.Load(), s.log.writeErr.Load()} {
		if cause != nil {
			return *cause
		}
	}
	return nil
}

// Stuck is closed if NATS no longer answers, and cannot even be stopped. A write
// that fails in the middle of a deletion does that to nats-server 2.15. Only a
// new process can then open the store.
func (s *Server) Stuck() <-chan struct{} { return s.stuck }

// askStreams returns a channel that is closed once every stream has answered.
func (s *Server) askStreams() <-chan struct{} {
	answered := make(chan struct{})
	go func() {
		defer close(answered)
		_, _ = s.nats.Load().Jsz(&server.JSzOptions{Accounts: true, Streams: true}) // only that it returns matters
	}()
	return answered
}

// watchDisk starts NATS again after a write has failed, as soon as the disk
// takes writes. Left alone, its streams would refuse all further ones.
func (s *Server) watchDisk(ctx context.Context, options *server.Options) {
	if address, ok := s.nats.Load().Addr().(*net.TCPAddr); ok {
		options.Port = address.Port // which may have been left to the system
	}
	var backoff wire.Backoff
	answered, silence := s.askStreams(), 0
	for lastWritable := time.Now(); wire.Sleep(ctx, diskInterval); {
		select {
		case <-answered:
			answered, silence = s.askStreams(), 0
		default:
			silence++
		}
		failed := s.log.writeErr.Load() != nil
		if err := s.checkDisk(failed); err != nil {
			s.diskErr.Store(&err)
			if time.Since(lastWritable) > sparePatience && os.Remove(filepath.Join(s.dir, spareFile)) == nil {
				s.log.Warn("the disk is still full, so its spare room is used: delete old jobs")
			}
			continue
		}
		lastWritable = time.Now()
		switch {
		case silence >= stuckAfter || (silence == 0 && failed && !s.restart(options)):
			close(s.stuck)
			return
		case silence > 0:
			continue
		case failed:
			backoff.Wait(ctx)
		}
		s.diskErr.Store(nil)
	}
}

// checkDisk tries a write only if there is cause for doubt.
func (s *Server) checkDisk(failed bool) error {
	s.setSpareAside()
	if free, err := s.FreeSpace(); !failed && (err != nil || free >= workingRoom) {
		return nil
	}
	trial := filepath.Join(s.dir, "trial")
	defer os.Remove(trial)
	if failed {
		return s.fill(trial, workingRoom)
	}
	return s.fill(trial, workingRoom/16) // small, or the trial itself would make NATS fail
}

// setSpareAside writes the spare file if it is missing and the disk has plenty of room.
func (s *Server) setSpareAside() {
	if free, err := s.FreeSpace(); err != nil || free <= 4*spareSize {
		return
	}
	spare := filepath.Join(s.dir, spareFile)
	if info, err := os.Stat(spare); err != nil || info.Size() < spareSize {
		_ = s.fill(spare, spareSize) // the next check tries again
	}
}

// fill writes a file that no file system can compress.
func (s *Server) fill(path string, size int) error {
	noise := make([]byte, size)
	rand.Read(noise)
	if err := os.WriteFile(path, noise, 0o600); err != nil {
		return fmt.Errorf("%w: the disk of %s takes no more: %w", wire.ErrFull, s.dir, errors.Unwrap(err))
	}
	return nil
}

// shutDown reports whether NATS has stopped, and gives up on one that is stuck.
func (s *Server) shutDown() bool {
	running, stopped := s.nats.Load(), make(chan struct{})
	go func() {
		defer close(stopped)
		running.Shutdown()
		running.WaitForShutdown()
	}()
	select {
	case <-stopped:
		return true
	case <-time.After(2 * stuckAfter * diskInterval):
		return false
	}
}

// restart returns false if the old server did not stop.
func (s *Server) restart(options *server.Options) bool {
	s.log.Warn("starting NATS again after a failed write")
	stopping := errors.New("NATS is starting again")
	s.diskErr.Store(&stopping)
	if !s.shutDown() {
		return false
	}
	s.log.writeErr.Store(nil)
	if err := s.start(options); err != nil {
		s.log.Error("NATS did not start", "error", err)
		s.log.writeErr.Store(&err)
	}
	return true
}
