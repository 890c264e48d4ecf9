package cli

import (
	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/generate"
	"github.com/myrmex-gtsp/myrmex/internal/ui/option"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

const nodesPerCluster = 5

func (a *app) generateCommand() *cobra.Command {
	spec := generate.Spec{Nodes: 1000, Layout: "uniform"}
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Write a random instance to standard output",
		Long: `Write a random instance in the GTSPLIB format, with EUC_2D distances. The same flags
give the same file. The layouts are:

  uniform     compact clusters, spread over a square of side 1,000,000
  clustered   compact clusters, crowded around towns of about 100 nodes
  warehouse   racks along aisles, in centimetres, with each cluster scattered over all
              of them; node 1 is the depot, a cluster of its own
  sheet       a cluster for each contour of a part or a hole, which must come before
              the contour around it; node 1 is the start`,
		Example: `  myrmex generate --nodes 1000 --clusters 200 > points.gtsp
  myrmex generate --nodes 600 --clusters 40 --layout warehouse --seed 7 | myrmex solve -`,
		Args:              arguments(),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if spec.Clusters == 0 {
				spec.Clusters = max(spec.Nodes/nodesPerCluster, 1)
			}
			if err := spec.Validate(); err != nil {
				return badInput(err)
			}
			_, err := interruptible(cmd.Context(), func() (any, error) { return nil, generate.Write(a.stdout, spec) })
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(option.Count(&spec.Nodes, gtsp.MaxNodes), "nodes", "number of nodes")
	flags.Var(option.Count(&spec.Clusters, gtsp.MaxNodes), "clusters", "number of clusters (default: a fifth of the nodes)")
	option.AddChoice(cmd.Flags(), &spec.Layout, "layout", "where the nodes lie", "uniform", "clustered", "warehouse", "sheet")
	flags.Var(option.Seed(&spec.Seed), "seed", "seed of the random choices")
	return cmd
}
