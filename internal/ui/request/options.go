package request

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

const (
	// fileKind is the word that stands for a path in the help.
	fileKind = "FILE"
	// initialTour is the one option that can name a file or something else.
	initialTour = "initial_tour"
)

func optionName(flag string) string { return strings.ReplaceAll(flag, "-", "_") }

func (f *Solve) lookUp(option string) *pflag.Flag {
	return f.flags.Lookup(strings.ReplaceAll(option, "_", "-"))
}

func takesFile(flag *pflag.Flag) bool {
	kind, _ := pflag.UnquoteUsage(flag)
	return strings.Contains(kind, fileKind)
}

// Option is a flag that somebody on another machine may set.
type Option struct {
	// Name is the flag's, with "_" for "-".
	Name, Usage string
	// Types are the types of JSON that suit it.
	Types []string
}

// Options lists what Set takes.
func Options() (options []Option) {
	New().flags.VisitAll(func(flag *pflag.Flag) {
		kind, usage := pflag.UnquoteUsage(flag)
		o := Option{optionName(flag.Name), usage, []string{"string"}}
		switch _, repeats := flag.Value.(repeatable); {
		case o.Name == initialTour:
			o.Usage = "start from the tour of the job with this id; it is repaired if a few clusters differ"
		case takesFile(flag):
			return
		case repeats:
			o.Types = []string{"string", "array", "object"}
		case flag.Value.Type() == "bool":
			o.Types = []string{"boolean"}
		case kind == "N":
			o.Types = []string{"integer"}
		case slices.Contains([]string{"COST", "TIME", "NODE"}, kind): // 10 or "10s", and the like
			o.Types = []string{"number", "string"}
		case slices.Contains(numberKinds, kind):
			o.Types = []string{"number"}
		}
		options = append(options, o)
	})
	return options
}

// Set gives one of the Options its values. It never looks at a file, so the caller must not take InitialTour for one.
func (f *Solve) Set(option string, values ...string) error {
	flag := f.lookUp(option)
	if flag == nil {
		return fmt.Errorf("%.100q is no option: those are the flags of 'myrmex solve' for the problem and the search", option)
	}
	if takesFile(flag) && optionName(flag.Name) != initialTour {
		return fmt.Errorf("%q is no option, since it names a file: send that file's content beside the instance", option)
	}
	return set(flag, values...)
}

func set(flag *pflag.Flag, values ...string) error {
	if _, repeats := flag.Value.(repeatable); !repeats && (flag.Changed || len(values) != 1) {
		return fmt.Errorf("%s takes one value", optionName(flag.Name))
	}
	for _, value := range values {
		if err := flag.Value.Set(value); err != nil {
			return fmt.Errorf("%s cannot be %.100q: %w", optionName(flag.Name), value, err)
		}
		flag.Changed = true
	}
	return nil
}
