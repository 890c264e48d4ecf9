// Package outcome turns a job into the result that users see, with the names
// that their file gave to its nodes and clusters.
package outcome

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/internal/settings"
	"github.com/myrmex-gtsp/myrmex/internal/ui/plot"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Download returns the file that job was made from, without its warnings.
func Download(ctx context.Context, client *transport.Client, job transport.Job) (*format.File, error) {
	in, err := client.Instance(ctx, job.Input.Instance)
	if err != nil {
		return nil, err
	}
	attachment, err := client.Attachment(ctx, job.Input.Attachment)
	if err != nil {
		return nil, err
	}
	file := &format.File{Name: cmp.Or(job.InstanceName, job.Name), Instance: in}
	return file, file.UnmarshalLabels(attachment)
}

// Solution is a verified tour, with all that its files and its plot need.
type Solution struct {
	File   *format.File
	Found  island.Result
	Result format.Result
}

// Curve returns the steps by which the best cost fell.
func (s Solution) Curve() (curve []format.Step) {
	for _, step := range s.Found.History {
		curve = append(curve, format.Step{Seconds: RoundSeconds(step.Seconds), Iteration: step.Iteration, Cost: step.Cost})
	}
	return curve
}

// written returns the tour as its result's file would give it.
func (s Solution) written(ctx context.Context) (*tourfile.Tour, error) {
	var written bytes.Buffer
	if err := s.Result.Write(&written, ".json"); err != nil {
		return nil, err
	}
	return text.Read(ctx, text.Dialect{}, &written, "job "+s.Result.Job, tourfile.Read)
}

// Plot draws the tour and the convergence curve, as SVG.
func (s Solution) Plot(w io.Writer) error {
	return plot.Write(w, plot.Solve{
		Name: s.File.Name, Instance: s.File.Instance, NodeLabels: s.File.NodeLabels, ClusterLabels: s.File.ClusterLabels,
		Result: s.Found, Seconds: s.Result.Seconds, Time: TimesOf(s.File),
	})
}

// TimesOf returns what spells a route's times for people to read.
func TimesOf(file *format.File) func(float64) string {
	return func(t float64) string { return file.Time(math.Round(t*100) / 100) }
}

// Describe verifies the tour that job found against file, and says how it was found.
func Describe(file *format.File, job transport.Job, found island.Result) (Solution, error) {
	result, err := file.Result(found.Tour)
	if err != nil {
		return Solution{}, fmt.Errorf("the tour of job %s is not valid: %w", job.ID, err)
	}
	result.Job, result.Seconds = job.ID, job.Seconds
	result.StopReason, result.Iterations = string(found.StopReason), found.Iterations
	result.Topology, result.Ants = string(found.Topology), found.Ants
	result.Unsearched = found.Unsearched()
	if job.Failure != nil {
		result.StopReason, result.Error = string(island.StopFailed), job.Failure.Message
	}
	result.Seed, result.Islands = job.Settings.Seed, max(job.Settings.Islands, 1)
	result.Algorithm = string(cmp.Or(job.Settings.Colony.Algorithm, colony.Focused))
	result.Settings, result.Release = settings.OfJob(job), job.Release
	if result.Seed != settings.DefaultSeed {
		result.Settings["seed"] = result.Seed
	}
	return Solution{file, found, result}, nil
}
