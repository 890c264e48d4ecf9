package transport

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
)

const shortestID = 4

// MayBeID reports whether text looks like an id, or like enough of one for Resolve.
func MayBeID(text string) bool {
	return uuid.Validate(text) == nil || len(text) >= shortestID && len(text) < len(uuid.Nil.String()) && strings.Trim(text, "0123456789abcdefABCDEF-") == ""
}

// Resolve returns the id of the one job or campaign that begins or ends with text,
// or ErrNotFound or ErrAmbiguous. It returns a whole id without looking it up.
func (c *Client) Resolve(ctx context.Context, text string) (string, error) {
	if id, err := uuid.Parse(text); err == nil {
		return id.String(), nil
	}
	if !MayBeID(text) {
		return "", notFound(text)
	}
	keys, err := c.conn().Keys(ctx, wire.Jobs, ">")
	if err != nil {
		return "", err
	}
	switch ids := matching(keys, strings.ToLower(text)); len(ids) {
	case 0:
		return "", notFound(text)
	case 1:
		return ids[0], nil
	default:
		return "", fmt.Errorf("%q fits %d ids, such as %s and %s: %w", text, len(ids), ids[0], ids[1], ErrAmbiguous)
	}
}

// matching leaves out the runs of a campaign that matches, whose ids may begin like its own.
func matching(keys []string, part string) (ids []string) {
	fits := func(id string) bool { return strings.HasPrefix(id, part) || strings.HasSuffix(id, part) }
	for _, key := range keys {
		owner, id, _ := strings.Cut(key, ".")
		if fits(id) && (!wire.ValidID(owner) || !fits(owner)) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// newID returns an id that sorts by time.
func newID() string { return uuid.Must(uuid.NewV7()).String() }

// Once makes a submission safe to repeat: until its job or campaign is deleted, another
// with the same Key returns that one. The zero value submits anew each time.
type Once struct {
	Key string
	// Content is a digest of what is submitted. If it differs from the first, the error is ErrKeyReused.
	Content string
}

// claim returns the id for a submission, which is id unless an earlier one had the
// same key, and the name of the claim for its record.
func (c *Client) claim(ctx context.Context, once Once, id string) (claimed, name string, err error) {
	if once.Key == "" {
		return id, "", nil
	}
	name = wire.ClaimName(once.Key)
	standing, err := c.conn().Claim(ctx, name, wire.Claim{ID: id, Content: once.Content})
	if err == nil && standing.Content != once.Content {
		err = fmt.Errorf("%w: it belongs to %s", ErrKeyReused, standing.ID)
	}
	return standing.ID, name, advise(err)
}
