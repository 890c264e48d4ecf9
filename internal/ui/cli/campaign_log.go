package cli

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/files/keep"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// campaignLog saves a campaign's rows as its runs end: in --output, or without
// that in a spare file in the user's cache, until the campaign is complete.
type campaignLog struct {
	console *terminal.Console
	journal campaign.Journal // has no path if nothing is saved
	// spares are the spare files of all campaigns, if this one uses one.
	spares []campaign.Journal
	unlock func()
	broken bool

	tours campaign.Tours // has no folder if none are kept
	// toursKept counts the files that this command has written there.
	toursKept int
	tourErr   error
}

// openCampaignLog reserves path, unless it is empty, until close is called.
func (a *app) openCampaignLog(path string) (*campaignLog, error) {
	l := &campaignLog{console: a.console, unlock: func() {}}
	if path == "" {
		return l, nil
	}
	if l.use(path) != nil {
		return nil, badInputf("--output %s is in use: another campaign is writing it; wait for that one, or name another file", path)
	}
	return l, nil
}

func (l *campaignLog) close() { l.unlock() }

func (l *campaignLog) use(path string) error {
	switch unlock, err := keep.Lock(path); {
	case errors.Is(err, keep.ErrLocked):
		return err
	case err != nil: // some network drives have no locks
		l.console.Warn("%s cannot be locked, so make sure that no other campaign writes it: %v", path, err)
	default:
		l.unlock = unlock
	}
	l.journal.Path = path
	return nil
}

// useSpare takes the spare file that belongs to a command line in this folder.
func (l *campaignLog) useSpare(commandLine []string) {
	folder, folderErr := cacheFolder()
	here, hereErr := os.Getwd()
	identity := sha256.Sum256(fmt.Appendf(nil, "%q %q", here, commandLine))
	path := filepath.Join(folder, fmt.Sprintf("campaign-%x.csv", identity[:12]))
	err := cmp.Or(folderErr, hereErr, checkWritable(path))
	if err == nil {
		err = l.use(path)
	}
	if err != nil {
		l.console.Warn("without --output, this campaign keeps no tours and cannot go on after an interruption: %s: %v", path, err)
		return
	}
	l.spares = []campaign.Journal{l.journal}
	files, _ := os.ReadDir(folder) // then only its own runs are found
	for _, file := range files {
		other := filepath.Join(folder, file.Name())
		if isSpare, _ := filepath.Match("campaign-*.csv", file.Name()); isSpare && other != path {
			l.spares = append(l.spares, campaign.Journal{Path: other})
		}
	}
}

// keepTours chooses a folder for the tours of a local campaign. Without --output,
// only runs with a time limit need one: solve repeats any other from its seed.
func (l *campaignLog) keepTours(f *campaignFlags) error {
	switch {
	case f.backend.remote():
	case f.output.path != "":
		l.tours = campaign.ToursBeside(f.output.path)
		if info, err := os.Stat(l.tours.Folder); err == nil && !info.IsDir() {
			return badInputf("--output %s: the tours go into the folder %s, but that is a file", f.output.path, l.tours.Folder)
		}
	case slices.ContainsFunc(f.variants, func(v request.Variant) bool { return v.Settings.Stop.TimeLimit != 0 }) && l.spares != nil:
		l.tours = campaign.ToursIn(filepath.Join(filepath.Dir(l.journal.Path), "tours"))
	}
	return nil
}

// keepTour returns what the row's tour column is to hold.
func (l *campaignLog) keepTour(row campaign.Row, in *gtsp.Instance, tour gtsp.Tour) string {
	if l.tours.Folder == "" {
		return ""
	}
	path, err := l.tours.Keep(row, in, tour)
	if err == nil {
		l.toursKept++
	} else if l.tourErr == nil {
		l.console.Warn("a tour could not be saved: %v", err)
		l.tourErr = err
	}
	return path
}

// noteTours says where the tours are, unless --output has a row for each.
func (l *campaignLog) noteTours(interrupted bool) {
	if l.toursKept > 0 && (interrupted || l.spares != nil) {
		l.console.Note("Kept %s in %s.", terminal.Count(l.toursKept, "tour"), l.tours.Folder)
	}
}

// finished returns the runs that were saved earlier. Any spare file may hold
// some, since the same campaign can be typed in many ways.
func (l *campaignLog) finished() (rows []campaign.Row) {
	for _, spare := range l.spares {
		found, _ := spare.Finished() // what cannot be read is run again
		rows = append(rows, found...)
	}
	if l.spares != nil || l.journal.Path == "" {
		return rows
	}
	rows, err := l.journal.Finished()
	if err != nil {
		l.console.Warn("%v; runs that cannot be read from it are done again", err)
	}
	return rows
}

func (l *campaignLog) replace(rows []campaign.Row) error {
	if l.journal.Path == "" {
		return nil
	}
	backup, err := l.journal.Replace(rows)
	if backup != "" {
		l.console.Warn("%s had other runs, or was edited; its earlier content is now in %s", l.journal.Path, backup)
	}
	return err
}

func (l *campaignLog) add(row campaign.Row) {
	if l.journal.Path == "" || l.broken {
		return
	}
	if err := l.journal.Add(row); err != nil {
		l.console.Warn("rows are no longer saved as runs end: %v", err)
		l.broken = true
	}
}

// dropSpares removes the spare files that a complete campaign has made needless.
// At worst one stays, and the next campaign finds its runs finished.
func (l *campaignLog) dropSpares(rows []campaign.Row) {
	for _, spare := range l.spares {
		if spare == l.journal {
			_ = os.Remove(spare.Path)
		} else if unlock, err := keep.Lock(spare.Path); err == nil {
			if covered, err := spare.CoveredBy(rows); covered && err == nil {
				_ = os.Remove(spare.Path)
			}
			unlock()
		}
	}
}
