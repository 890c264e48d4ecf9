package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/campaign"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
)

// Table is the rows of a campaign.
type Table struct {
	// Name tells it from another that has other runs with the same settings and seeds, as by another release.
	Name string
	Rows []campaign.Row
}

// Check refuses a table that has two runs with one instance, seed and settings, as it would without its column of settings.
func (t Table) Check() error {
	jobs := map[runKey]string{}
	for _, row := range t.Rows {
		if job, seen := jobs[keyOf(row)]; seen && job != row.Job {
			return fmt.Errorf("%s has two runs of %s with the seed %d, and its column settings does not tell them apart", t.Name, row.Instance, row.Seed)
		}
		jobs[keyOf(row)] = row.Job
	}
	return nil
}

// group is the runs of one setting, by instance.
type group struct {
	groupKey
	name string
	rows map[string][]campaign.Row
}

// groupKey has a table only if several tables repeat a run with these flags.
type groupKey struct{ flags, table string }

// runKey stands for a run, which a table may have taken over from another.
type runKey struct {
	flags, instance string
	seed            uint64
}

func keyOf(row campaign.Row) runKey { return runKey{row.Settings, row.Instance, row.Seed} }

func groupBySetting(tables []Table) (groups []*group) {
	jobs, repeated := map[runKey]string{}, map[string]bool{}
	for _, table := range tables {
		for _, row := range table.Rows {
			if job, seen := jobs[keyOf(row)]; seen && job != row.Job && len(tables) > 1 {
				repeated[row.Settings] = true
			}
			jobs[keyOf(row)] = row.Job
		}
	}
	byKey := map[groupKey]*group{}
	taken := map[[2]string]bool{}
	for _, table := range tables {
		for _, row := range table.Rows {
			key := groupKey{flags: row.Settings}
			if repeated[row.Settings] {
				key.table = table.Name
			}
			if byKey[key] == nil {
				byKey[key] = &group{groupKey: key, rows: map[string][]campaign.Row{}}
				groups = append(groups, byKey[key])
			}
			if id := [2]string{key.table, row.Job}; row.Job == "" || !taken[id] {
				taken[id] = true
				byKey[key].rows[row.Instance] = append(byKey[key].rows[row.Instance], row)
			}
		}
	}
	return groups
}

// nameGroups names each by the flags that set it apart, and returns the others.
func nameGroups(groups []*group) (common string) {
	if len(groups) == 0 {
		return ""
	}
	shared := settings.Split(groups[0].flags)
	for _, g := range groups {
		own := settings.Split(g.flags)
		shared = slices.DeleteFunc(shared, func(flag string) bool { return !slices.Contains(own, flag) })
	}
	for _, g := range groups {
		own := slices.DeleteFunc(settings.Split(g.flags), func(flag string) bool { return slices.Contains(shared, flag) })
		if g.table != "" {
			own = slices.Insert(own, 0, g.table)
		}
		g.name = cmp.Or(strings.Join(own, " "), "default")
	}
	return strings.Join(shared, " ")
}

func instancesOf(tables []Table) (names []string) {
	seen := map[string]bool{}
	for _, table := range tables {
		for _, row := range table.Rows {
			if !seen[row.Instance] {
				seen[row.Instance], names = true, append(names, row.Instance)
			}
		}
	}
	return names
}
