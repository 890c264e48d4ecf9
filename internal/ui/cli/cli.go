// Package cli is the myrmex command: its flags, its output and its exit codes.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
)

// app is what all commands share. Results go to stdout, and all else to the console.
type app struct {
	args    []string
	stdout  *os.File
	console *terminal.Console
	started time.Time
}

// Run carries out a command line, without the program's name, and returns the exit code.
func Run(args []string) int {
	a := &app{args: args, stdout: os.Stdout, console: terminal.NewConsole(os.Stderr), started: time.Now()}
	root := a.rootCommand()
	root.SetArgs(args)
	understood := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := errors.Join(program.ApplyEnvironment(cmd.Flags()), cmd.ValidateRequiredFlags()); err != nil {
			return err
		}
		understood = true
		return nil
	}
	cmd, err := root.ExecuteContextC(untilInterrupted())
	switch {
	case err == nil || errors.Is(err, errReaderLeft):
	case !understood:
		a.tellError(errors.New(strings.Join(strings.Fields(err.Error()), " ")))
		a.console.Say("Run '%s --help' for usage.", cmd.CommandPath())
		return exitBadInput
	case errors.Is(err, context.Canceled):
		a.tellError(errors.New("interrupted before there was a result"))
	default:
		a.tellError(err)
	}
	return exitCode(err)
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "myrmex COMMAND",
		Short: "Myrmex finds short tours through one node of every cluster (the Generalized TSP).",
		Example: `  myrmex generate --nodes 1000 --clusters 200 > points.gtsp
  myrmex solve points.gtsp --output points.tour --plot points.svg
  myrmex check points.gtsp points.tour
  myrmex solve --help`,
		Version:       program.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	// No templates: they would keep the linker from dropping unused methods,
	// which costs megabytes and start-up time.
	root.SetUsageFunc(option.PrintUsage)
	cobra.EnableCommandSorting = false
	root.AddCommand(
		a.solveCommand(), a.campaignCommand(), a.reportCommand(), a.checkCommand(), a.generateCommand(),
		a.jobsCommand(), a.waitCommand(), a.cancelCommand(), a.deleteCommand(), a.workersCommand(),
	)
	for _, cmd := range root.Commands() {
		option.CompleteChoices(cmd)
	}
	return root
}

// arguments accepts exactly the named arguments, or more if the last name ends in "...".
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(names[len(args):], " and "))
		case len(args) > len(names) && !strings.HasSuffix(strings.Join(names, ""), "..."):
			return fmt.Errorf("%s got an argument too many: %q", cmd.Name(), args[len(names)])
		}
		return nil
	}
}
