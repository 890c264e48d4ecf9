package wire

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Stamp says where in its stream a value was written.
type Stamp struct {
	// Revision is the sequence of the value's last message, and First that of
	// its first: Prune up to First spares the value.
	Revision, First uint64
}

// Entry is a stored value.
type Entry struct {
	Key      string
	Value    []byte
	Revision uint64
	Time     time.Time // by the server's clock
	// Err, from Follow, says why there is no Value.
	Err error
	// Raw is the message as it is stored, also if it is unreadable.
	Raw []byte
}

// Decode returns the record in an entry.
func Decode[T any](e Entry) (record T, err error) {
	if e.Err != nil {
		return record, e.Err
	}
	return Unmarshal[T](e.Value)
}

// Put stores a value of any size up to the family's limit. Readers see all of
// it or none.
func (c *Conn) Put(ctx context.Context, f Family, key string, value []byte) (Stamp, error) {
	return c.put(ctx, f, key, value, nil)
}

// Swap is Put if key still has the given revision, which is 0 while it has no
// value. Otherwise it returns ErrConflict.
func (c *Conn) Swap(ctx context.Context, f Family, key string, value []byte, revision uint64) (Stamp, error) {
	return c.put(ctx, f, key, value, &revision)
}

func (c *Conn) put(ctx context.Context, f Family, key string, value []byte, expected *uint64) (Stamp, error) {
	if int64(len(value)) > f.limit {
		return Stamp{}, fmt.Errorf("a %s of %d bytes is above the limit of %d", f.name, len(value), f.limit)
	}
	if f.limit <= partSize || len(value) <= c.InlineLimit() {
		revision, err := c.putMessage(ctx, f, key, seal(inline, value), expected)
		return Stamp{Revision: revision, First: revision}, err
	}
	head, first, err := c.putParts(ctx, f, key, value)
	if err != nil {
		return Stamp{}, err
	}
	if f.anyReplica && expected == nil {
		return c.putCopy(ctx, f, key, value, head, first)
	}
	revision, err := c.putMessage(ctx, f, key, head, expected)
	return Stamp{Revision: revision, First: first}, err
}

// putCopy stores the manifest of a value that others may be storing too, in
// other parts. It replaces only a copy that is older than all of its own parts,
// so that a Prune up to any writer's First spares the value.
func (c *Conn) putCopy(ctx context.Context, f Family, key string, value, head []byte, first uint64) (Stamp, error) {
	f.anyReplica = false
	for other := (message{}); ; {
		revision, err := c.putMessage(ctx, f, key, head, &other.Sequence)
		if !errors.Is(err, ErrConflict) {
			return Stamp{Revision: revision, First: first}, err
		}
		other, err = c.read(ctx, f, key)
		if err == nil && other.Sequence > first {
			head, first, err = c.putParts(ctx, f, key, value)
		}
		if ignoreNotFound(err) != nil {
			return Stamp{}, err
		}
	}
}

func (c *Conn) putMessage(ctx context.Context, f Family, key string, data []byte, expected *uint64) (uint64, error) {
	leave, err := c.up.enter(ctx, len(data))
	if err != nil {
		return 0, err
	}
	revision, err := c.writeAt(ctx, f, key, data, expected)
	leave(len(data), err)
	return revision, err
}

// Get returns the value at key, or ErrNotFound. A token of key may be *.
func (c *Conn) Get(ctx context.Context, f Family, key string) (Entry, error) {
	head, err := c.getMessage(ctx, f, key)
	if err != nil {
		return Entry{}, err
	}
	entry := c.open(ctx, f, head)
	return entry, entry.Err
}

// getMessage cannot know the size of what it asks for, so it goes by the
// family's last few messages.
func (c *Conn) getMessage(ctx context.Context, f Family, key string) (message, error) {
	if f.limit <= partSize { // small records, which should not wait for a download
		return c.read(ctx, f, key)
	}
	known, _ := c.usualSizes.LoadOrStore(f.name, partSize)
	usual, _ := known.(int)
	leave, err := c.down.enter(ctx, usual)
	if err != nil {
		return message{}, err
	}
	head, err := c.read(ctx, f, key)
	leave(len(head.Data), err)
	c.usualSizes.Store(f.name, max(len(head.Data), usual/2))
	return head, err
}

// Load returns the record at key, or ErrNotFound.
func Load[T any](ctx context.Context, c *Conn, f Family, key string) (record T, revision uint64, err error) {
	entry, err := c.Get(ctx, f, key)
	if err != nil {
		return record, 0, err
	}
	record, err = Decode[T](entry)
	return record, entry.Revision, err
}

// Update lets change edit the latest record at key, and stores it if change
// returns true. It starts over when somebody else writes in between.
func Update[T any](ctx context.Context, c *Conn, f Family, key string, change func(*T) bool) (record T, err error) {
	for {
		entry, err := c.Get(ctx, f, key)
		if err != nil {
			return record, err
		}
		record, err = Decode[T](entry)
		if err != nil || !change(&record) {
			return record, err
		}
		_, err = c.Swap(ctx, f, entry.Key, Marshal(record), entry.Revision)
		if !errors.Is(err, ErrConflict) {
			return record, err
		}
	}
}

// open turns a value's last message into the value.
func (c *Conn) open(ctx context.Context, f Family, head message) Entry {
	entry := Entry{Key: keyOf(head.Subject), Revision: head.Sequence, Time: head.Time, Raw: head.Data}
	layout, body, err := unseal(head.Data)
	if err == nil && layout != inline {
		body, err = c.assemble(ctx, f, entry.Key, layout, body)
	}
	if err != nil {
		entry.Err = fmt.Errorf("%s %s: %w", f.name, entry.Key, err)
	} else {
		entry.Value = body
	}
	return entry
}

// Keys returns the keys that match filter, sorted.
func (c *Conn) Keys(ctx context.Context, f Family, filter string) ([]string, error) {
	subjects, err := c.subjects(ctx, f.stream, f.subject(filter))
	keys := slices.Sorted(maps.Keys(subjects))
	for i := range keys {
		keys[i] = keyOf(keys[i])
	}
	return keys, err
}

// Remove deletes the values that match filter, but no parts.
func (c *Conn) Remove(ctx context.Context, f Family, filter string) error {
	return c.purge(ctx, f.stream, f.subject(filter))
}

// Trim deletes what is left of key's values from before the one with the
// given stamp. With the zero Stamp, it deletes the latest too.
func (c *Conn) Trim(ctx context.Context, f Family, key string, keep Stamp) error {
	parts := f.parts().subject(Key(key, ">"))
	if keep == (Stamp{}) {
		return errors.Join(c.Remove(ctx, f, key), c.purge(ctx, f.stream, parts))
	}
	err := c.purgeBefore(ctx, f.stream, f.subject(key), keep.Revision)
	if err == nil && keep.First != keep.Revision {
		err = c.purgeBefore(ctx, f.stream, parts, keep.First)
	}
	return err
}

// Owners returns all who own anything in a stream.
func (c *Conn) Owners(ctx context.Context, stream Stream) ([]string, error) {
	subjects, err := c.subjects(ctx, stream, ownedBy("*"))
	owners := map[string]bool{}
	for subject := range subjects {
		owners[strings.Split(subject, ".")[2]] = true
	}
	return slices.Collect(maps.Keys(owners)), err
}

// Prune deletes what owner wrote to a stream before the given sequence.
func (c *Conn) Prune(ctx context.Context, stream Stream, owner string, before uint64) error {
	return c.purgeBefore(ctx, stream, ownedBy(owner), before)
}

// Clear deletes all that owner has in a stream.
func (c *Conn) Clear(ctx context.Context, stream Stream, owner string) error {
	return c.purge(ctx, stream, ownedBy(owner))
}
