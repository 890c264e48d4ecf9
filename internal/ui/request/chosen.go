package request

import (
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/internal/settings"
)

// numberKinds are the words that stand for a number in the help.
var numberKinds = []string{"COST", "N", "Q", "V", "X"}

// repeatable is a flag that may be given several times.
type repeatable interface{ GetSlice() []string }

// words returns what a flag was set to, once for each time.
func words(v pflag.Value) []string {
	if list, ok := v.(repeatable); ok {
		return list.GetSlice()
	}
	return []string{v.String()}
}

func typedValue(v pflag.Value) any {
	if _, ok := v.(repeatable); ok {
		var items []any
		for _, item := range words(v) {
			items = append(items, item)
		}
		return items
	}
	if on, err := strconv.ParseBool(v.String()); err == nil && v.Type() == "bool" {
		return on
	}
	if number, err := strconv.ParseFloat(v.String(), 64); err == nil && slices.Contains(numberKinds, v.Type()) {
		return number
	}
	return v.String()
}

// Chosen returns the settings that are not defaults, as the user chose them.
func (f *Solve) Chosen() settings.Chosen {
	chosen := settings.Of(f.Settings)
	maps.Copy(chosen, f.ChosenProblem())
	if f.InitialTour != "" {
		chosen[initialTour] = f.InitialTour
	}
	return chosen
}

// ChosenProblem returns those that decide what instance a file becomes.
func (f *Solve) ChosenProblem() settings.Chosen {
	chosen := settings.Chosen{}
	for _, flag := range f.problemFlags {
		if flag.Changed {
			chosen[optionName(flag.Name)] = typedValue(flag.Value)
		}
	}
	return chosen
}
