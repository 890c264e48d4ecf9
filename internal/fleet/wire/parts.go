package wire

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"math"
	"sync"

	"golang.org/x/sync/errgroup"
)

// partsAtOnce bounds one value's parts in flight, also those too small for the window.
const partsAtOnce = 16

// putParts cuts each part to suit the link as it is by then. It returns the
// sealed manifest, and the lowest sequence that a part got.
func (c *Conn) putParts(ctx context.Context, f Family, key string, value []byte) (head []byte, first uint64, err error) {
	var m manifest
	if f.compressible {
		if compressed := compress(value); compressed != nil {
			m.Plain, value = len(value), compressed
		}
	}
	m.Size, m.Digest, first = len(value), sha256.Sum256(value), math.MaxUint64
	cut := func(yield func(part) bool) {
		for p := (part{}); p.to < len(value); {
			// A part starts at a multiple of its size. So two uploads of one value
			// mostly use the same keys, and take room once.
			size := c.InlineLimit()
			for p.to%size != 0 {
				size /= 2
			}
			m.add(size)
			p = m.partAt(p.to, size)
			if !yield(p) {
				return
			}
		}
	}
	var mu sync.Mutex
	err = carry(ctx, c.up, cut, func(ctx context.Context, p part) error {
		sequence, err := c.writeAt(ctx, f.parts(), m.key(key, p), value[p.from:p.to], nil)
		mu.Lock()
		defer mu.Unlock()
		first = min(first, sequence)
		return err
	})
	return seal(sizedParts, Marshal(m)), first, err
}

// assemble returns the value that a manifest stands for.
func (c *Conn) assemble(ctx context.Context, f Family, key string, layout byte, body []byte) ([]byte, error) {
	m, err := readManifest(layout, body, f.limit)
	if err != nil {
		return nil, err
	}
	parts := f.parts()
	value, err := c.getParts(ctx, parts, key, m)
	if errors.Is(err, ErrUnreadable) && f.stream.lasting() { // a part may lie under a stray message
		parts.anyReplica = false
		value, err = c.getParts(ctx, parts, key, m)
	}
	if err != nil || m.Plain == 0 {
		return value, err
	}
	return decompress(value, m.Plain)
}

func (c *Conn) getParts(ctx context.Context, parts Family, key string, m manifest) ([]byte, error) {
	// A part must be there before the claimed size is worth allocating.
	value := sync.OnceValue(func() []byte { return make([]byte, m.Size) })
	err := carry(ctx, c.down, m.parts, func(ctx context.Context, p part) error {
		stored, err := c.read(ctx, parts, m.key(key, p))
		if err == nil {
			copy(value()[p.from:p.to], stored.Data)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if sha256.Sum256(value()) != m.Digest {
		return nil, fmt.Errorf("%w: its parts do not match their digest", ErrUnreadable)
	}
	return value(), nil
}

// carry moves parts side by side, as the window lets it, until one fails.
func carry(ctx context.Context, w *window, parts iter.Seq[part], move func(context.Context, part) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(partsAtOnce)
	for p := range parts {
		leave, err := w.enter(ctx, p.to-p.from)
		if err != nil {
			return cmp.Or(group.Wait(), err)
		}
		group.Go(func() error {
			err := move(ctx, p)
			leave(p.to-p.from, err)
			return err
		})
	}
	return group.Wait()
}
