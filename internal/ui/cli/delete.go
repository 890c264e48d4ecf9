package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func (a *app) deleteCommand() *cobra.Command {
	var (
		age    time.Duration
		dryRun bool
	)
	cmd := &cobra.Command{
		Use:   "delete ID...",
		Short: "Remove jobs or campaigns that have ended, with their results",
		Example: `  myrmex delete "$id" --nats nats://127.0.0.1:4222
  myrmex delete --older-than 30d --dry-run --nats nats://127.0.0.1:4222`,
	}
	set := cmd.Flags()
	option.InGroup(cmd.Flags(), "In place of ids", func() {
		set.Var(option.Checked(&age, "TIME", program.ParseAge), "older-than",
			"remove all that ended longer ago than this, such as 12h or 30d; 0 removes all that have ended")
		set.BoolVar(&dryRun, "dry-run", false, "with --older-than, print the ids and remove nothing")
	})
	a.onNATS(cmd, func(ctx context.Context, b *backend, ids []string) error {
		if len(ids) == 0 {
			return a.deleteOlder(ctx, b, age, dryRun)
		}
		return b.forEach(ctx, ids, transport.ErrUnreadable, func(id string, found entry) error {
			err := b.Delete(ctx, id)
			if errors.Is(err, transport.ErrUnfinished) {
				return fmt.Errorf("%s is still %s; end it first with 'myrmex cancel %[1]s'", id, found.state())
			}
			return err
		})
	})
	needsIDs := cmd.Args
	cmd.Args = func(cmd *cobra.Command, ids []string) error {
		switch byAge := set.Changed("older-than"); {
		case byAge && len(ids) > 0:
			return errors.New("give either ids or --older-than, not both")
		case byAge:
			return nil
		case dryRun:
			return errors.New("--dry-run goes with --older-than")
		}
		return needsIDs(cmd, ids)
	}
	return cmd
}

func (a *app) deleteOlder(ctx context.Context, b *backend, age time.Duration, dryRun bool) error {
	ids, err := b.endedBefore(ctx, time.Now().Add(-age))
	if err != nil {
		return err
	}
	done := "Would delete"
	if !dryRun {
		if err := b.deleteAll(ctx, ids); err != nil {
			return err
		}
		done = "Deleted"
	}
	for _, id := range ids {
		if _, err := fmt.Fprintln(a.stdout, id); err != nil {
			return err
		}
	}
	a.console.Note("%s %s.", done, terminal.Count(len(ids), "job"))
	return nil
}

// endedBefore returns the ids of the single jobs and campaigns that ended before the given time.
func (b *backend) endedBefore(ctx context.Context, before time.Time) (ids []string, err error) {
	lines, err := b.list(ctx, transport.Page{})
	for _, line := range lines {
		if line.State.Final() && line.finished.Before(before) {
			ids = append(ids, line.ID)
		}
	}
	return ids, err
}

// deleteAll passes over the ids that are gone already.
func (b *backend) deleteAll(ctx context.Context, ids []string) error {
	const atOnce = 16
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for _, id := range ids {
		group.Go(func() error {
			if err := b.Delete(ctx, id); !errors.Is(err, transport.ErrNotFound) {
				return err
			}
			return nil
		})
	}
	return group.Wait()
}
