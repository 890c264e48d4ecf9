package cli

import (
	"slices"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// draft is a campaign on its way to its backend.
type draft struct {
	name string
	plan campaign.Plan
	// runs and files hold, for each of the plan's rows, its run and what that solves.
	runs  []transport.Run
	files []*format.File

	// table is set when the draft is submitted. It has no id if no run was left to do.
	table *campaignTable
	// rejoined says that the coordinator had this campaign already.
	rejoined bool
}

// add lists the runs of one file, which has no instance if they have failed.
func (d *draft) add(source campaign.File, file *format.File, runs []transport.Run) (err error) {
	var digest campaign.Digest
	if file.Instance != nil {
		if digest, err = campaign.DigestOf(file.Instance); err != nil {
			return err
		}
	}
	d.runs, d.plan.Rows = append(d.runs, runs...), slices.Grow(d.plan.Rows, len(runs))
	for _, run := range runs {
		row, err := campaign.NewRow(source, digest, run)
		if err != nil {
			return err
		}
		d.plan.Rows, d.files = append(d.plan.Rows, row), append(d.files, file)
	}
	return nil
}

// firstID returns an id that follows from the campaign's content.
func (d *draft) firstID() (uuid.UUID, error) {
	encoded, err := d.plan.Encode()
	return uuid.NewSHA1(uuid.NameSpaceOID, encoded), err
}
