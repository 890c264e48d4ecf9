package campaign

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/migrate"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Digest stands for an instance's clusters, costs and route.
type Digest [sha256.Size]byte

// DigestOf returns the digest of in.
func DigestOf(in *gtsp.Instance) (Digest, error) {
	encoded, err := in.MarshalBinary()
	return sha256.Sum256(encoded), err
}

// recipe is all that decides a run's outcome.
type recipe struct {
	digest   Digest
	settings island.Settings
}

// fingerprint must stay the same from release to release, or stored rows are
// run again. So must the instance's encoding, and the settings' JSON.
func (r recipe) fingerprint(name string) (string, error) {
	encoded, err := json.Marshal(r.settings)
	sum := sha256.Sum256(fmt.Appendf(r.digest[:], "%s%s", encoded, name))
	return fmt.Sprintf("v1-%x", sum[:12]), err
}

// NewRow returns the row of a run that is yet to be done, on the instance with that digest.
func NewRow(file File, digest Digest, run transport.Run) (row Row, err error) {
	row = Row{Instance: file.Name, Seed: run.Settings.Seed, BestKnown: run.BestKnown, File: file.Path, Settings: settings.Chosen(run.Options).Flags()}
	if run.Failure != nil {
		row.Error = run.Failure.Message
		return row, nil
	}
	// The stem, unlike the row's name, depends on neither the path nor the other files.
	row.recipe = &recipe{digest, run.Settings}
	row.Fingerprint, err = row.recipe.fingerprint(text.Stem(file.Path))
	return row, err
}

// isSameRun reports whether earlier is a row of the same run as r, which is from NewRow.
func (r Row) isSameRun(earlier Row) bool {
	if r.Fingerprint == earlier.Fingerprint {
		return true
	}
	path := migrate.FingerprintedPath(earlier.Instance, earlier.File)
	if r.recipe == nil || path == "" {
		return false
	}
	byPath, err := r.recipe.fingerprint(path)
	return err == nil && byPath == earlier.Fingerprint
}

// outcomeID tells a run's outcome from all others, even in a table that has lost its job column.
func (r Row) outcomeID() string { return cmp.Or(r.Job, r.Fingerprint+r.File) }

// HasSameRuns reports whether an earlier plan lists the same runs, in the same
// order and with the same best known costs.
func (p Plan) HasSameRuns(earlier Plan) bool {
	return slices.EqualFunc(p.Rows, earlier.Rows, func(ours, theirs Row) bool {
		sameBest := ours.BestKnown == theirs.BestKnown || ours.BestKnown != nil && theirs.BestKnown != nil && *ours.BestKnown == *theirs.BestKnown
		return sameBest && text.Stem(ours.File) == text.Stem(theirs.File) && ours.isSameRun(theirs)
	})
}

// Reuse fills in the outcomes that the finished rows have for the plan's runs.
// Each serves one run, and earlier ones come first.
func (p Plan) Reuse(finished []Row) {
	pathKey := func(r Row) string { return fmt.Sprint(text.Stem(r.File), " ", r.Seed) }
	byKey := map[string][]Row{}
	for _, row := range finished {
		byKey[row.Fingerprint] = append(byKey[row.Fingerprint], row)
		if migrate.FingerprintedPath(row.Instance, row.File) != "" {
			byKey[pathKey(row)] = append(byKey[pathKey(row)], row)
		}
	}
	used := map[string]bool{}
	// Copies of one file have the same fingerprints, so each first looks for its own rows.
	for _, ownOnly := range []bool{true, false} {
		for i, row := range p.Rows {
			if row.Finished() || row.recipe == nil {
				continue
			}
			candidates := slices.Concat(byKey[row.Fingerprint], byKey[pathKey(row)])
			at := slices.IndexFunc(candidates, func(earlier Row) bool {
				return !used[earlier.outcomeID()] && row.isSameRun(earlier) && (!ownOnly || samePath(earlier.File, row.File))
			})
			if at >= 0 {
				earlier := candidates[at]
				used[earlier.outcomeID()] = true
				row.Cost, row.Seconds, row.StopReason, row.Iterations = earlier.Cost, earlier.Seconds, earlier.StopReason, earlier.Iterations
				row.Job, row.Tour, row.Release, row.Curve = earlier.Job, earlier.Tour, earlier.Release, earlier.Curve
				p.Rows[i] = row
			}
		}
	}
}
