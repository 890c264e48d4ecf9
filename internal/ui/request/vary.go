package request

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// maxVariants keeps a few lists from multiplying into more than anybody can compare.
const maxVariants = 1000

// sameForAll holds the flags that the settings of one campaign must share.
var sameForAll = []string{"seed", "seeds", "name", "initial-tour"}

// Variant is one of a campaign's settings.
type Variant struct {
	*Solve
	// Values holds the value of each varied flag, by its name with "_". An empty one is the default.
	Values map[string]string
}

// Vary returns f with each combination of lists such as "ants=10,20", of which the first changes slowest. All are valid.
func (f *Solve) Vary(lists []string) ([]Variant, error) {
	if lists == nil {
		return []Variant{{Solve: f}}, f.Validate()
	}
	combinations := []map[string]string{{}}
	for _, list := range lists {
		name, values, err := f.parseList(list)
		if _, twice := combinations[0][name]; err == nil && twice {
			err = fmt.Errorf("%s is varied already", name)
		} else if err == nil && len(combinations)*len(values) > maxVariants {
			err = fmt.Errorf("a campaign takes at most %d settings", maxVariants)
		}
		if err != nil {
			return nil, fmt.Errorf("--vary %s: %w", list, err)
		}
		combinations = combine(combinations, name, values)
	}
	var variants []Variant
	seen := map[string]bool{}
	for _, values := range combinations {
		varied, err := f.with(values)
		if err != nil {
			return nil, fmt.Errorf("--vary: %w", err)
		}
		flags := varied.Chosen().Flags()
		if seen[flags] {
			return nil, fmt.Errorf("--vary gives one setting twice: %q", flags)
		}
		seen[flags], variants = true, append(variants, Variant{varied, values})
	}
	return variants, nil
}

func (f *Solve) parseList(list string) (option string, values []string, err error) {
	name, joined, hasValues := strings.Cut(strings.TrimLeft(list, "-"), "=")
	switch flag := f.lookUp(name); {
	case !hasValues:
		return "", nil, errors.New("write a flag and its values, such as algorithm=focused,hacs")
	case flag == nil:
		return "", nil, fmt.Errorf("%q is no flag of the problem, the stop rules or the search", name)
	case slices.Contains(sameForAll, flag.Name):
		return "", nil, fmt.Errorf("all settings share --%s", flag.Name)
	case flag.Changed:
		return "", nil, fmt.Errorf("--%s is given too", flag.Name)
	}
	for value := range strings.SplitSeq(joined, ",") {
		values = append(values, strings.TrimSpace(value))
	}
	return optionName(name), values, nil
}

func combine(combinations []map[string]string, name string, values []string) (more []map[string]string) {
	for _, combination := range combinations {
		for _, value := range values {
			next := maps.Clone(combination)
			next[name] = value
			more = append(more, next)
		}
	}
	return more
}

// with returns a valid copy of f with more flags.
func (f *Solve) with(values map[string]string) (other *Solve, err error) {
	other = New()
	f.flags.VisitAll(func(flag *pflag.Flag) {
		switch value := values[optionName(flag.Name)]; {
		case err != nil:
		case flag.Changed:
			err = set(other.lookUp(flag.Name), words(flag.Value)...)
		case value != "":
			err = set(other.lookUp(flag.Name), value)
		}
	})
	if err != nil {
		return nil, err
	}
	return other, other.Validate()
}
