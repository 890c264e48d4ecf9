package option

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	groupAnnotation = "myrmex_group"
	helpWidth       = 100
)

// InGroup puts the flags that declare adds under one title in the help.
func InGroup(flags *pflag.FlagSet, title string, declare func()) {
	flags.SortFlags = false
	declare()
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Annotations[groupAnnotation] == nil {
			_ = flags.SetAnnotation(flag.Name, groupAnnotation, []string{title}) // the flag exists
		}
	})
}

// PrintUsage replaces cobra's one long list of flags with a list for each group.
func PrintUsage(cmd *cobra.Command) error {
	var text strings.Builder
	text.WriteString("Usage:\n  " + cmd.UseLine() + "\n")
	if cmd.HasAvailableSubCommands() {
		text.WriteString("\nCommands:\n")
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				padding := strings.Repeat(" ", sub.NamePadding()+1-len(sub.Name()))
				text.WriteString("  " + sub.Name() + padding + sub.Short + "\n")
			}
		}
	}
	if cmd.HasExample() {
		text.WriteString("\nExamples:\n" + cmd.Example + "\n")
	}
	titles, groups := groupFlags(cmd.Flags())
	for i, title := range titles {
		text.WriteString("\n" + title + ":\n" + groups[i].FlagUsagesWrapped(helpWidth))
	}
	cmd.Print(text.String())
	return nil
}

func groupFlags(flags *pflag.FlagSet) (titles []string, groups []*pflag.FlagSet) {
	flags.VisitAll(func(flag *pflag.Flag) {
		title := "Flags"
		if annotation := flag.Annotations[groupAnnotation]; annotation != nil {
			title = annotation[0]
		}
		at := slices.Index(titles, title)
		if at < 0 {
			at = len(titles)
			titles, groups = append(titles, title), append(groups, pflag.NewFlagSet(title, pflag.ContinueOnError))
			groups[at].SortFlags = false
		}
		groups[at].AddFlag(flag)
	})
	return titles, groups
}
