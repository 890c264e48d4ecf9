package campaign

import (
	"cmp"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
)

// Earlier holds a campaign's runs that have a tour, by their files' stems, for later runs to go on from.
type Earlier map[string][]Row

// NewEarlier indexes rows.
func NewEarlier(rows []Row) Earlier {
	e := Earlier{}
	for _, row := range rows {
		if stem := text.Stem(cmp.Or(row.File, row.Instance)); row.Cost != nil {
			e[stem] = append(e[stem], row)
		}
	}
	return e
}

// For returns the run that one with this seed and these flags goes on from. It prefers the same seed,
// so that runs stay independent, then the fewest other flags, and then the lowest cost.
func (e Earlier) For(file File, seed uint64, flags string) (_ Row, found bool) {
	rows := e[text.Stem(file.Path)]
	if slices.ContainsFunc(rows, func(r Row) bool { return r.File != rows[0].File }) { // several files have this stem
		rows = slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !samePath(r.File, file.Path) })
	}
	if same := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Seed != seed }); len(same) > 0 {
		rows = same
	}
	if len(rows) == 0 {
		return Row{}, false
	}
	ours := settings.Split(flags)
	differences := func(r Row) (n int) {
		theirs := settings.Split(r.Settings)
		n = len(theirs)
		for _, flag := range ours {
			if slices.Contains(theirs, flag) {
				n -= 2
			}
		}
		return n + len(ours)
	}
	return slices.MinFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(differences(a), differences(b)), cmp.Compare(*a.Cost, *b.Cost))
	}), true
}
