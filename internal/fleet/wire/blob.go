package wire

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// A blob is a value named by its content. Whoever is about to refer to one
// renews it first, and SweepBlob spares what was renewed, so that the two
// need no lock.

func blobKey(name string) string { return Key(name, "data") }

var blobName = regexp.MustCompile(`[0-9a-f]{64,}`)

// BlobNamesIn returns all that could be a blob's name in a record that cannot
// be decoded.
func BlobNamesIn(raw []byte) (names []string) {
	const length = 2 * sha256.Size
	for _, digits := range blobName.FindAllString(string(raw), -1) {
		for ; len(digits) >= length; digits = digits[1:] { // the bytes around a name may be digits too
			names = append(names, digits[:length])
		}
	}
	return names
}

func checkBlobName(name string) error {
	if digest, err := hex.DecodeString(name); err != nil || len(digest) != sha256.Size {
		return fmt.Errorf("%q names no stored data: %w", name, ErrNotFound)
	}
	return nil
}

// PutBlob stores data, unless it is there, and returns its name. Empty data
// has the empty name.
func (c *Conn) PutBlob(ctx context.Context, data []byte) (name string, err error) {
	if len(data) == 0 {
		return "", nil
	}
	digest := sha256.Sum256(data)
	name = hex.EncodeToString(digest[:])
	if c.shared != nil {
		c.shared.Store(name, data)
		return name, nil
	}
	err = c.RenewBlob(ctx, name)
	if !errors.Is(err, ErrNotFound) {
		return name, err
	}
	err = c.CheckRoom(ctx, int64(len(data)))
	if err == nil {
		_, err = c.Put(ctx, blobs, blobKey(name), data)
	}
	return name, err
}

// RenewBlob marks a blob as just written, or returns ErrNotFound.
func (c *Conn) RenewBlob(ctx context.Context, name string) error {
	if _, shared := sharedAs[any](c, name); shared || name == "" {
		return nil
	}
	if err := checkBlobName(name); err != nil {
		return err
	}
	subject := blobs.subject(blobKey(name))
	// Each renewal leaves a copy, which a coordinator trims within a second.
	return briefly(ctx, func() error {
		for {
			head, err := c.latest(ctx, BlobStream, subject)
			if err != nil {
				return err
			}
			_, err = c.write(ctx, BlobStream, subject, head.Data, &head.Sequence)
			if !errors.Is(err, ErrConflict) {
				return err
			}
		}
	})
}

// Blob returns what PutBlob stored.
func (c *Conn) Blob(ctx context.Context, name string) ([]byte, error) {
	if data, shared := sharedAs[[]byte](c, name); shared || name == "" {
		return data, nil
	}
	if err := checkBlobName(name); err != nil {
		return nil, err
	}
	entry, err := c.Get(ctx, blobs, blobKey(name))
	return entry.Value, err
}

// BlobSize returns the length of a blob without fetching its parts. A shared
// one takes no room.
func (c *Conn) BlobSize(ctx context.Context, name string) (int64, error) {
	if _, shared := sharedAs[any](c, name); shared {
		return 0, nil
	}
	if err := checkBlobName(name); err != nil {
		return 0, err
	}
	head, err := c.read(ctx, blobs, blobKey(name))
	if err != nil {
		return 0, err
	}
	layout, body, err := unseal(head.Data)
	if err != nil || layout == inline {
		return int64(len(body)), err
	}
	m, err := readManifest(layout, body, blobs.limit)
	return int64(m.valueSize()), err
}

// SweepBlob deletes a blob, or what an interrupted upload left of it, unless
// it was written or renewed after the given time.
func (c *Conn) SweepBlob(ctx context.Context, name string, unusedSince time.Time) error {
	last, err := c.askLeader(ctx, BlobStream, query{Last: ownedBy(name)})
	if err != nil || last.Time.After(unusedSince) {
		return ignoreNotFound(err)
	}
	// The head goes first: without it, an uploader writes every part anew.
	head := blobs.subject(blobKey(name))
	if err := c.purgeBefore(ctx, BlobStream, head, last.Sequence+1); err != nil {
		return err
	}
	if _, err := c.askLeader(ctx, BlobStream, query{Last: head}); !errors.Is(err, ErrNotFound) {
		return err
	}
	return c.Prune(ctx, BlobStream, name, last.Sequence+1)
}

func ignoreNotFound(err error) error {
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

// PutInstance stores an instance as a blob.
func (c *Conn) PutInstance(ctx context.Context, in *gtsp.Instance) (name string, err error) {
	if c.shared != nil {
		name = uuid.NewString()
		c.shared.Store(name, in)
		return name, nil
	}
	data, err := in.MarshalBinary()
	if err != nil {
		return "", err
	}
	return c.PutBlob(ctx, data)
}

// Instance returns what PutInstance stored.
func (c *Conn) Instance(ctx context.Context, name string) (*gtsp.Instance, error) {
	if in, shared := sharedAs[*gtsp.Instance](c, name); shared {
		return in, nil
	}
	data, err := c.Blob(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("loading the instance: %w", err)
	}
	in, err := gtsp.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return in, nil
}

// Tour returns the tour in a blob, or nil for the empty name.
func (c *Conn) Tour(ctx context.Context, name string) (gtsp.Tour, error) {
	data, err := c.Blob(ctx, name)
	if err != nil || data == nil {
		return nil, err
	}
	return Unmarshal[gtsp.Tour](data)
}

func sharedAs[T any](c *Conn, name string) (value T, ok bool) {
	if c.shared != nil {
		stored, _ := c.shared.Load(name)
		value, ok = stored.(T)
	}
	return value, ok
}
