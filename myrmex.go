// Package myrmex solves the Generalized Travelling Salesman Problem. Its nodes
// are grouped into clusters, and [Solve] looks for the cheapest tour that visits
// one node of every cluster.
//
// Nodes and clusters count from 0, and distances are not rounded to whole numbers.
//
// This is the only package that most programs need. Package
// [github.com/myrmex-gtsp/myrmex/pkg/format] reads instances from files, and
// [github.com/myrmex-gtsp/myrmex/pkg/island] has all settings of the search.
package myrmex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Options say how long and where to search. The zero value uses all cores of
// this machine, and stops when the tour has not improved for a while.
type Options struct {
	// TimeLimit, Iterations, Stall and Target are stop rules, of which the first
	// to hold ends the search. Zero or nil is no rule. Stall counts iterations in
	// a row without a better tour, and Target is a cost that is good enough.
	TimeLimit  time.Duration
	Iterations int
	Stall      int
	Target     *float64

	// Without a TimeLimit, the same Seed and number of Islands give the same
	// tour wherever the search runs. Seed defaults to 1, as in the myrmex
	// command, and Islands to one for each thread or worker slot.
	Seed    uint64
	Islands int
	// Threads limits the cores that a search on this machine uses.
	Threads int

	// InitialTour is a tour to start from. The result is never worse.
	InitialTour []int
	// Progress, if set, is called as the search goes on, one call at a time.
	// It should return quickly.
	Progress func(Progress)

	// NATS, if its URL is set, sends the problem to a coordinator and its
	// workers. Time in their queue does not count toward TimeLimit.
	NATS NATS
	// Name is what the coordinator's lists call the job.
	Name string
}

// NATS holds the URL of a coordinator's NATS server, and any credentials.
type NATS = transport.Options

// Progress says where a search stands.
type Progress struct {
	// Cost is that of the best tour so far.
	Cost       float64
	Iterations int
	Elapsed    time.Duration

	best *func() (Result, error) // a pointer, so that a Progress can be compared
}

// Best returns the best tour so far, and costs nothing unless it is called. With
// [Options.NATS] it fetches the latest, which works only until the job has ended.
func (p Progress) Best() (Result, error) {
	if p.best == nil {
		return Result{}, transport.ErrNoTour
	}
	return (*p.best)()
}

// Result is the best tour that a search found.
type Result struct {
	// Tour lists the nodes in the order visited. A closed tour does not repeat its first.
	// Several routes stand one after another, each from the Start.
	Tour []int
	Cost float64
	// Legs holds the cost from each node of Tour to the next. A path has one fewer.
	Legs []float64
	// Reversed says, in a problem of Strokes, which of Tour's are drawn backwards.
	Reversed []bool
	// Routes is set if the problem has vehicles, hours or prizes. Skipped holds the clusters that are left out.
	Routes  []Route
	Skipped []int

	StopReason StopReason
	// Unsearched says that the time ran out before any search, so that Tour is only a rough one.
	Unsearched bool
	Iterations int
	// Job is the id under which a coordinator keeps the result, if there was one.
	Job string
}

// Route is one vehicle's part of a Result.
type Route struct {
	// Tour lists its nodes, from the Start on.
	Tour       []int
	Cost, Load float64
	// Arrivals says when service begins at each node of Tour, after any waiting. Finish is
	// when the vehicle is back, or is done at the last stop of a path.
	Arrivals []float64
	Finish   float64
}

// StopReason says why a search ended.
type StopReason = island.StopReason

// The reasons for which a search ends. A context's deadline counts as a time limit.
const (
	StopStall      = island.StopStall      // "stall"
	StopIterations = island.StopIterations // "iterations"
	StopTimeLimit  = island.StopTimeLimit  // "time_limit"
	StopTarget     = island.StopTarget     // "target"
	StopOptimal    = island.StopOptimal    // "optimal": the tour is proved to be the cheapest
	StopCancelled  = island.StopCancelled  // "cancelled"
	StopFailed     = island.StopFailed     // "failed": the tour comes with an error
)

// InfeasibleError says that no tour avoids the forbidden arcs and keeps all
// constraints, or, unless it is Proved, that the search found none.
type InfeasibleError = gtsp.InfeasibleError

// Solve searches until a stop rule holds. It does not change or keep p, and
// may be called from several goroutines at once.
//
// It plans for ctx's deadline as for a time limit, beside the other rules. If ctx
// ends first, Solve returns the best tour so far and no error, or the context's
// error if there is no tour yet. If the search fails, the error comes with the best
// tour until then, if there was one. With [Options.NATS], Solve waits while no
// worker is there, and the end of ctx cancels the job.
func Solve(ctx context.Context, p Problem, o Options) (Result, error) {
	s, err := o.open(ctx, p)
	if err != nil {
		return Result{}, err
	}
	defer s.runner.Close()
	id, found, err := job.Solve(ctx, s.runner, s.spec, s.report)
	return s.result(ctx, id, found, err)
}

// search is a problem that has been checked, and the place where it is to run.
type search struct {
	in       instance
	spec     job.Spec
	runner   job.Runner
	remote   bool
	progress func(Progress)
}

func (o Options) open(ctx context.Context, p Problem) (s search, err error) {
	began := time.Now()
	if o.Threads < 0 {
		return s, fmt.Errorf("myrmex: Threads must not be negative, as %d is", o.Threads)
	}
	s.remote, s.progress = o.NATS.URL != "", o.Progress
	if s.in, err = p.instance(ctx); err != nil {
		return s, s.in.explain(err)
	}
	s.spec.Instance = s.in.Instance
	if s.spec.Run, err = o.run(s.in); err != nil {
		return s, s.in.explain(err)
	}
	if o.TimeLimit > 0 {
		s.spec.Settings.Stop.TimeLimit = max(o.TimeLimit-time.Since(began), time.Millisecond)
	}
	if s.runner, err = job.Open(ctx, o.NATS, o.Threads); err != nil {
		return s, s.in.explain(cmp.Or(ctx.Err(), err))
	}
	return s, nil
}

func (o Options) run(in instance) (run transport.Run, err error) {
	run.Name = cmp.Or(o.Name, "myrmex.Solve")
	run.Settings = island.Settings{
		Seed: cmp.Or(o.Seed, 1), Islands: o.Islands,
		Stop: island.Stop{TimeLimit: o.TimeLimit, Iterations: o.Iterations, Stall: o.Stall, Target: o.Target},
	}
	if o.InitialTour != nil {
		if run.Settings.InitialTour, err = in.tour(o.InitialTour); err != nil {
			return run, fmt.Errorf("initial tour: %w", err)
		}
	}
	return run, run.Settings.Validate(in.Instance)
}

// shown hides the id of a job that nothing keeps.
func (s search) shown(id string) string {
	if s.remote {
		return id
	}
	return ""
}

// result verifies what a job has found, and passes on the error that came with it.
func (s search) result(ctx context.Context, id string, found island.Result, err error) (Result, error) {
	if found.Tour == nil {
		return Result{Job: s.shown(id)}, s.in.explain(cmp.Or(ctx.Err(), err))
	}
	if _, invalid := s.in.Cost(found.Tour); invalid != nil {
		return Result{Job: s.shown(id)}, s.in.explain(errors.Join(err, invalid))
	}
	result := s.in.describe(found)
	result.Job = s.shown(id)
	return result, s.in.explain(err)
}

func (s search) report(news job.Job) {
	if news.Progress.Cost == nil || s.progress == nil {
		return
	}
	best := func() (Result, error) {
		found, err := news.Result()
		found.StopReason = news.Progress.StopReason
		return s.result(context.Background(), news.ID, found, err)
	}
	s.progress(Progress{
		Cost: *news.Progress.Cost, Iterations: news.Progress.Iterations, Elapsed: time.Duration(news.Seconds * float64(time.Second)), best: &best,
	})
}
