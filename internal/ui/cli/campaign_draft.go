package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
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

// drafter lists the runs of a campaign, file by file.
type drafter struct {
	*app
	*campaignFlags
	draft
	costs  campaign.Matcher
	starts *starts
	said   sayingOnce
	// unlisted holds the instances that --best-known lacks.
	unlisted []string
}

// draftCampaign reads every file and lists its runs.
func (a *app) draftCampaign(ctx context.Context, files []campaign.File, bestKnown campaign.BestKnown, starts *starts, f *campaignFlags) (*draft, error) {
	d := &drafter{app: a, campaignFlags: f, costs: bestKnown.For(files), starts: starts, said: sayingOnce{a.console, map[string]bool{}}}
	a.console.NameFiles()
	var begun atomic.Int64
	defer a.console.Track(func() string { return fmt.Sprintf("reading file %d of %d", begun.Load(), len(files)) })()
	for _, source := range files {
		begun.Add(1)
		if err := d.addFile(ctx, source); err != nil {
			return nil, err
		}
	}
	if unlisted := slices.Compact(d.unlisted); len(unlisted) > 0 {
		a.console.Warn("%s has no cost for %s, such as %s", f.bestKnown, terminal.Count(len(unlisted), "instance"), unlisted[0])
	}
	return &d.draft, nil
}

// loaded is a file as some flags read it. It has no instance if that has failed.
type loaded struct {
	campaign.File
	content *format.File
	digest  campaign.Digest
	known   *float64
	starts  *instanceStarts
	failure error
}

// addFile reads a file once for each way in which the variants read it.
func (d *drafter) addFile(ctx context.Context, source campaign.File) (err error) {
	readings := map[string]*loaded{}
	for _, v := range d.variants {
		reading := v.ChosenProblem().Flags()
		if readings[reading] == nil {
			if readings[reading], err = d.read(ctx, source, &v.Problem); err != nil {
				return err
			}
		}
		if err := d.addRuns(ctx, readings[reading], v); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (d *drafter) read(ctx context.Context, source campaign.File, problem *request.Problem) (_ *loaded, err error) {
	l := &loaded{File: source}
	l.content, l.failure = d.load(ctx, source.Path, problem, d.said)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case l.failure == nil:
		l.starts = d.starts.on(source, l.content, d.said)
		l.digest, err = campaign.DigestOf(l.content.Instance)
	case isParameterFile(source.Path):
		l.failure = fmt.Errorf("%s is a parameter file, which only solve takes; give a campaign its PROBLEM_FILE", source.Path)
	}
	l.content = cmp.Or(l.content, &format.File{})
	var unclear error
	l.known, unclear = d.costs.Cost(source.Path, l.content.Name)
	if unclear != nil && d.stopAtBestKnown {
		return nil, badInputf("--stop-at-best-known: %s: %w", d.bestKnown, unclear)
	} else if unclear != nil {
		d.said.Warn("%s: %v", d.bestKnown, unclear)
	} else if d.bestKnown != "" && l.known == nil && l.failure == nil {
		d.unlisted = append(d.unlisted, source.Name)
	}
	return l, err
}

// addRuns lists a run for each seed. One that cannot start has failed already.
func (d *drafter) addRuns(ctx context.Context, l *loaded, v request.Variant) error {
	unsuited, first := l.failure, v.Run(0)
	if unsuited == nil {
		unsuited = v.Suits(l.Path, l.content)
	}
	first.Name, first.BestKnown = l.Name, l.known
	if d.stopAtBestKnown {
		first.Options["stop_at_best_known"] = true
		if stop := &first.Settings.Stop; l.known != nil && (stop.Target == nil || *stop.Target < *l.known) {
			stop.Target = l.known
		}
	}
	for i := range v.Seeds {
		run, failure := first, unsuited
		run.Settings.Seed += uint64(i)
		if failure == nil {
			run.Settings.InitialTour, failure = l.starts.tourFor(ctx, run)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		} else if failure != nil {
			run.Failure = blame.Input(failure)
			d.said.Warn("%v", failure)
		}
		row, err := campaign.NewRow(l.File, l.digest, run)
		if err != nil {
			return err
		}
		row.Varied = v.Values
		d.runs, d.files, d.plan.Rows = append(d.runs, run), append(d.files, l.content), append(d.plan.Rows, row)
	}
	return nil
}

// sayingOnce spares the console what the other seeds and settings of a file would repeat.
type sayingOnce struct {
	*terminal.Console
	said map[string]bool
}

func (s sayingOnce) Warn(format string, args ...any) {
	s.once(s.Console.Warn, fmt.Sprintf(format, args...))
}
func (s sayingOnce) Note(format string, args ...any) {
	s.once(s.Console.Note, fmt.Sprintf(format, args...))
}

func (s sayingOnce) once(say func(string, ...any), text string) {
	if !s.said[text] {
		s.said[text] = true
		say("%s", text)
	}
}

// firstID returns an id that follows from the campaign's content.
func (d *draft) firstID() (uuid.UUID, error) {
	encoded, err := d.plan.Encode()
	return uuid.NewSHA1(uuid.NameSpaceOID, encoded), err
}
