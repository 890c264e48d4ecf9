package cli

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/internal/settings"
)

// noteProblemFlags remembers those that were given, for the results' settings.
func (f *runFlags) noteProblemFlags(cmd *cobra.Command) {
	var problemOnly cobra.Command
	new(problemFlags).register(&problemOnly)
	f.given = settings.Chosen{}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if problemOnly.Flags().Lookup(flag.Name) != nil {
			f.given[strings.ReplaceAll(flag.Name, "-", "_")] = typedValue(flag.Value)
		}
	})
}

func typedValue(v pflag.Value) any {
	if repeatable, ok := v.(interface{ GetSlice() []string }); ok {
		return mapped(repeatable.GetSlice(), func(item string) any { return item })
	}
	if on, err := strconv.ParseBool(v.String()); err == nil && v.Type() == "bool" {
		return on
	}
	if number, err := strconv.ParseFloat(v.String(), 64); err == nil && slices.Contains([]string{"COST", "N", "Q", "V"}, v.Type()) {
		return number
	}
	return v.String()
}

// options returns the settings that are not defaults, as the user chose them.
func (f *runFlags) options() settings.Chosen {
	chosen := settings.Of(f.search.settings)
	maps.Copy(chosen, f.given)
	if f.search.initialTour != "" {
		chosen["initial_tour"] = f.search.initialTour
	}
	return chosen
}
