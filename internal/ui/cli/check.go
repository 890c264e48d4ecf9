package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
)

func (a *app) checkCommand() *cobra.Command {
	var (
		problem request.Problem
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "check FILE TOUR",
		Short: "Verify a tour and print its cost",
		Long: `Verify that TOUR visits every cluster of FILE and keeps every constraint, and
print its cost.

TOUR is a TSPLIB tour, GLNS's tour file, VRPLIB's .sol, a result as JSON or CSV,
or bare node numbers, which may count from 0 or end with the first again. A result
that was written as a path is checked as one; give the other flags that the tour
was solved with. If the tour is not valid, the exit code is 1 and the message
names the first constraint that breaks. Either file may be - for standard input.`,
		Example: `  myrmex check picks.csv picks.tour --open --start 1
  myrmex solve points.gtsp --json | myrmex check points.gtsp -`,
		Args: arguments("FILE", "TOUR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, err := instanceOf(cmd.Context(), args[0], &problem)
			if err != nil {
				return err
			}
			_, err = interruptible(cmd.Context(), func() (any, error) { return nil, a.check(cmd.Context(), path, args[1], problem, asJSON) })
			return err
		},
	}
	problem.Register(cmd.Flags())
	cmd.Flags().BoolVar(&asJSON, "json", false, `print one JSON object with "instance" and "cost"`)
	return cmd
}

func (a *app) check(ctx context.Context, path, tourPath string, problem request.Problem, asJSON bool) error {
	if path == stdinPath && tourPath == stdinPath {
		return badInputf("FILE and TOUR cannot both be standard input")
	}
	file, err := a.readInstance(ctx, path, &problem, a.console)
	if err != nil {
		return err
	}
	tour, err := readTour(ctx, tourPath, a.console)
	if err != nil {
		return err
	}
	laid, cost, err := request.Named(file).Check(tour)
	a.console.ReadAs(tourPath, strings.Join(laid.Reading, "; "))
	warnAll(a.console, laid.Warnings)
	if _, unfit := errors.AsType[*text.Error](err); unfit {
		return badInput(err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", tourPath, file.Explain(err))
	}
	if asJSON {
		return terminal.WriteJSON(a.stdout, map[string]any{"instance": file.Name, "cost": cost})
	}
	_, err = fmt.Fprintln(a.stdout, terminal.Number(cost))
	return err
}
