package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
)

const (
	// roomWait is how long a coordinator may take to say how much room is left.
	// After a silence, it is not asked again for roomSilence.
	roomWait, roomSilence = 500 * time.Millisecond, 5 * time.Second
	// briefPatience covers the second in which a coordinator frees what it can
	// and measures the store again.
	briefPatience = 2 * time.Second

	// The spare room is enough for the largest message, twice over.
	sparePieces, sparePieceSize = 8, partSize / 4
	spareOwner                  = "spare"
)

// RoomQuestion is sent on the topic Status to ask for a RoomAnswer alone.
type RoomQuestion struct {
	Room bool `json:"room"`
	// Bytes is what the client wants to store.
	Bytes int64 `json:"bytes,omitempty"`
}

// RoomAnswer holds Usage.Room, or nil if that is not known.
type RoomAnswer struct {
	Room *int64 `json:"room"`
}

// CheckRoom returns ErrFull if a coordinator says that there is no room for so
// many bytes. Without an answer, the streams' own limits decide.
func (c *Conn) CheckRoom(ctx context.Context, bytes int64) error {
	if silence := c.roomSilence.Load(); c.Ephemeral() || (silence != nil && time.Since(*silence) < roomSilence) {
		return nil
	}
	return briefly(ctx, func() error {
		answer, err := Ask[RoomAnswer](ctx, c, Status, RoomQuestion{Room: true, Bytes: bytes}, roomWait)
		if errors.Is(err, context.DeadlineExceeded) {
			c.roomSilence.Store(new(time.Now()))
		}
		if answer.Room == nil || bytes <= *answer.Room {
			return nil
		}
		return fmt.Errorf("%w: %s are needed, and %s are left", ErrFull, humanize.IBytes(uint64(bytes)), humanize.IBytes(uint64(max(*answer.Room, 0))))
	})
}

// briefly repeats call for a moment while the store is full.
func briefly(ctx context.Context, call func() error) error {
	var backoff Backoff
	for began := time.Now(); ; {
		if err := call(); !errors.Is(err, ErrFull) || time.Since(began) > briefPatience/2 || !backoff.Wait(ctx) {
			return err
		}
	}
}

// TestWrite stores a few bytes, to show that NATS takes writes.
func (c *Conn) TestWrite(ctx context.Context) error {
	const key, trimEvery = "test.write", 30
	stamp, err := c.Put(ctx, upkeep, key, nil)
	if err != nil || c.testWrites.Add(1)%trimEvery != 1 {
		return err
	}
	return c.Trim(ctx, upkeep, key, stamp)
}

// SetAsideSpare fills the spare room that Insist frees, if there is room to spare.
func (c *Conn) SetAsideSpare(ctx context.Context, u Usage) error {
	keys, err := c.Keys(ctx, upkeep, Key(spareOwner, "*"))
	if err != nil || len(keys) >= sparePieces {
		return err
	}
	piece := make([]byte, min(sparePieceSize, c.nc.MaxPayload()/2, cmp.Or(u.jobLimit, u.Capacity)/16/sparePieces))
	for i := 0; i < sparePieces && err == nil; i++ {
		_, err = c.Swap(ctx, upkeep, Key(spareOwner, strconv.Itoa(i)), piece, 0)
		if errors.Is(err, ErrConflict) {
			err = nil
		}
	}
	return err
}

// Insist is for the writes that end a job, and so free room. If something else
// has filled the server, it gives up spare room until the write succeeds.
func (c *Conn) Insist(ctx context.Context, write func() error) error {
	err := write()
	for i := 0; i < sparePieces && errors.Is(err, ErrFull); i++ {
		err = c.Remove(ctx, upkeep, Key(spareOwner, strconv.Itoa(i)))
		if err == nil {
			err = write()
		}
	}
	return err
}
