package outcome

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Stored is a job or a portfolio on a coordinator, as it stood when it was found.
type Stored struct {
	// Job is, of a portfolio, the best run so far.
	Job       transport.Job
	Portfolio *transport.Campaign

	client *transport.Client
	runs   []transport.Job
}

// Find returns the job or portfolio with a whole id. Any other campaign is transport.ErrNotFound.
func Find(ctx context.Context, client *transport.Client, id string) (s Stored, err error) {
	s.client = client
	if s.Job, err = client.Job(ctx, id); !errors.Is(err, transport.ErrNotFound) {
		return s, err
	}
	c, err := client.Campaign(ctx, id)
	if err != nil {
		return s, err
	}
	if !c.Portfolio {
		return s, fmt.Errorf("%s is a campaign, whose runs each have their own tour; as a job or portfolio it is %w", id, transport.ErrNotFound)
	}
	if s.runs, err = client.Runs(ctx, id); err == nil && len(s.runs) == 0 {
		err = fmt.Errorf("the runs of portfolio %s: %w", id, transport.ErrNotFound)
	}
	if err == nil {
		s.Job, s.Portfolio = slices.MinFunc(s.runs, ByCost), &c
	}
	return s, err
}

// ID returns that of the job or the portfolio.
func (s Stored) ID() string {
	if s.Portfolio != nil {
		return s.Portfolio.ID
	}
	return s.Job.ID
}

// Ended reports whether the job, or every run of the portfolio, has.
func (s Stored) Ended() bool {
	if s.Portfolio != nil {
		return s.Portfolio.State.Final()
	}
	return s.Job.State.Final()
}

// Best returns the Job's best tour so far, also if it has failed since.
func (s Stored) Best(ctx context.Context) (transport.Result, error) {
	result, err := s.client.Result(ctx, s.Job.ID)
	if result.Tour != nil {
		return result, nil
	}
	return result, err
}

// Solution returns a job's best tour so far, or the combined tour of a portfolio that has ended.
func (s Stored) Solution(ctx context.Context) (Solution, error) {
	if s.Portfolio != nil {
		return s.combined(ctx)
	}
	best, err := s.Best(ctx)
	if err != nil {
		return Solution{}, err
	}
	file, err := Download(ctx, s.client, s.Job)
	if err != nil {
		return Solution{}, err
	}
	return Describe(file, s.Job, best.Result)
}

func (s Stored) combined(ctx context.Context) (Solution, error) {
	if !s.Ended() {
		return Solution{}, fmt.Errorf("%w: a portfolio's tours are combined when all its runs have ended", transport.ErrNoTour)
	}
	p := Portfolio{ID: s.ID(), Cancelled: s.Portfolio.State == transport.Cancelled, Jobs: s.runs}
	err := p.Collect(func(run int) (island.Result, error) {
		stored, err := s.client.Result(ctx, s.runs[run].ID)
		return stored.Result, err
	})
	if err != nil {
		return Solution{}, err
	}
	if len(p.Found) == 0 {
		return Solution{}, fmt.Errorf("%w: no run of the portfolio has one", transport.ErrNoTour)
	}
	file, err := Download(ctx, s.client, s.Job)
	if err != nil {
		return Solution{}, err
	}
	return p.Combine(file)
}

// TourOf returns the tour of a job or a portfolio, for another search to start from.
func TourOf(ctx context.Context, client *transport.Client, id string) (*tourfile.Tour, error) {
	stored, err := Find(ctx, client, id)
	if err != nil {
		return nil, err
	}
	solved, err := stored.Solution(ctx)
	if err != nil {
		return nil, err
	}
	return solved.written(ctx)
}

// ByCost puts the jobs with no tour last.
func ByCost(a, b transport.Job) int {
	none := new(math.Inf(1))
	return cmp.Compare(*cmp.Or(a.Progress.Cost, none), *cmp.Or(b.Progress.Cost, none))
}
