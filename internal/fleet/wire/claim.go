package wire

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
)

// Claim ties a key that a submitter chose to one job or campaign. It is stored among
// the blobs, and so is kept for as long as a record refers to its name.
type Claim struct {
	// ID is empty once the claim has been given up.
	ID      string `json:"id"`
	Content string `json:"content"`
}

// ClaimName returns the name of the claim on key.
func ClaimName(key string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte("\x00claim "+key))) }

// Claim stores wanted under name unless another is there, and returns the one that stands.
func (c *Conn) Claim(ctx context.Context, name string, wanted Claim) (Claim, error) {
	for {
		standing, revision, err := Load[Claim](ctx, c, blobs, blobKey(name))
		if ignoreNotFound(err) != nil || standing.ID != "" {
			return standing, err
		}
		if _, err := c.Swap(ctx, blobs, blobKey(name), Marshal(wanted), revision); !errors.Is(err, ErrConflict) {
			return wanted, err
		}
	}
}

// GiveUpClaim frees name, if id holds it. It writes, since a client may not purge blobs.
func (c *Conn) GiveUpClaim(ctx context.Context, name, id string) error {
	if checkBlobName(name) != nil {
		return nil
	}
	_, err := Update(ctx, c, blobs, blobKey(name), func(claim *Claim) bool {
		held := claim.ID == id
		*claim = Claim{}
		return held
	})
	return ignoreNotFound(err)
}
