package dashboard

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/myrmex-gtsp/myrmex/internal/budget"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/files/tourfile"
	"github.com/myrmex-gtsp/myrmex/internal/job"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	maxBody = 64 << 20
	// uploadsAtOnce is how many bodies of that size are held together. Others wait.
	uploadsAtOnce = 4
	// maxUnpacked is the most memory that one submission may take once it is read, on a large machine.
	maxUnpacked = 2 << 30
	// A run's record takes about heldPerRun bytes, and heldPerStop for each stop of its initial tour.
	heldPerRun, heldPerStop = 2 << 10, 16
	// uploadTime keeps a client that has stalled from holding its share for ever.
	uploadTime = 5 * time.Minute
)

type submitInput struct {
	Waiting
	Key string `header:"Idempotency-Key" maxLength:"255" doc:"Until its job is deleted, the same request with the same key gets that job and makes no other"`

	// The body is read here, since huma would decode a large instance twice, value by value.
	request  *http.Request
	response http.ResponseWriter
}

func (in *submitInput) Resolve(ctx huma.Context) []error {
	in.request, in.response = humago.Unwrap(ctx)
	return nil
}

type submittedView struct {
	JobDetail
	Reading
}

// Reading says how a submission was understood.
type Reading struct {
	Way      string   `json:"read_as" doc:"How the instance was understood, where its format leaves a choice"`
	Warnings []string `json:"warnings" doc:"What changes neither the tour nor its cost, such as a column that is not used"`
	Notes    []string `json:"notes" doc:"What else was done, such as the repair of an initial tour"`
}

func (r *Reading) ReadAs(file, way string) {
	if r.Way == "" {
		r.Way = way
	} else if way != "" {
		r.Note("%s: %s", file, way)
	}
}

func (r *Reading) Warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Reading) Note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (a *api) submit(ctx context.Context, in *submitInput) (view submittedView, err error) {
	view.Warnings, view.Notes = []string{}, []string{}
	id, err := a.accept(ctx, in, &view.Reading)
	if err != nil {
		return view, err
	}
	view.JobDetail, err = a.job(ctx, &waitingByID{ByID{id}, in.Waiting})
	if err != nil {
		err = fmt.Errorf("job %s is submitted, but: %w", id, err)
	}
	return view, err
}

// accept reads the request and stores its job. Its instance is no longer held when it returns.
func (a *api) accept(ctx context.Context, in *submitInput, reading *Reading) (id string, err error) {
	size := in.request.ContentLength
	if size > maxBody {
		return "", tooLarge()
	} else if size < 0 {
		size = maxBody
	}
	if err := a.uploads.Acquire(ctx, size); err != nil {
		return "", err
	}
	defer a.uploads.Release(size)

	control := http.NewResponseController(in.response)
	_ = control.SetReadDeadline(time.Now().Add(uploadTime)) // only a test's writer has none
	s, err := readSubmission(in.request.Header.Get("Content-Type"), http.MaxBytesReader(in.response, in.request.Body, maxBody))
	_ = control.SetReadDeadline(time.Time{})
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return "", tooLarge()
	} else if err != nil {
		return "", problem{http.StatusBadRequest, err.Error()}
	}
	ctx, release, err := a.unpacking.Admit(ctx)
	if err != nil {
		return "", err
	}
	defer release()
	batch, err := a.batchOf(ctx, s, reading)
	if err != nil {
		return "", err
	}
	if in.Key != "" {
		batch.Once = transport.Once{Key: in.Key, Content: s.digest()}
	}
	return (&job.Remote{Client: a.client}).Submit(ctx, batch)
}

func tooLarge() problem {
	return problemf(http.StatusRequestEntityTooLarge, "the body is above the limit of %d MiB: send the file gzipped in a form, or use 'myrmex solve --nats'", maxBody>>20)
}

func unusable(err error) problem {
	if _, over := errors.AsType[*budget.ExceededError](err); over {
		return problemf(http.StatusRequestEntityTooLarge, "%v, which is the limit for a request: use 'myrmex solve --nats'", err)
	}
	return problem{http.StatusUnprocessableEntity, err.Error()}
}

// batchOf does what the command does with its flags and files, but opens no file.
func (a *api) batchOf(ctx context.Context, s submission, to request.Listener) (job.Batch, error) {
	solve, began := request.New(), time.Now()
	for _, name := range slices.Sorted(maps.Keys(s.options)) {
		if err := solve.Set(name, s.options[name]...); err != nil {
			return job.Batch{}, unusable(err)
		}
	}
	if err := solve.Validate(); err != nil {
		return job.Batch{}, unusable(err)
	}
	instance, costs, network := s.files[instanceField], s.files[costsField], s.files[networkField]
	reading := &solve.Problem.Options
	reading.Costs, reading.Network, reading.Second = costs.name, network.name, bytes.NewReader(slices.Concat(costs.content, network.content))
	file, err := solve.Problem.Read(ctx, instance.name, bytes.NewReader(instance.content), to)
	if err == nil {
		err = solve.Suits(instance.name, file)
	}
	if err != nil {
		return job.Batch{}, unusable(err)
	}
	if err := a.setStart(ctx, solve, s, file, to); err != nil {
		return job.Batch{}, err
	}
	eachRun := heldPerRun + s.optionBytes + heldPerStop*len(solve.Settings.InitialTour)
	if err := budget.Reserve(ctx, int64(solve.Seeds)*int64(eachRun)); err != nil {
		return job.Batch{}, unusable(fmt.Errorf("%d seeds: %w", solve.Seeds, err))
	}
	return solve.Batch(file, time.Since(began)-budget.Waited(ctx)), nil
}

// setStart gives solve the tour that came with the submission, or that of the job which it names.
func (a *api) setStart(ctx context.Context, solve *request.Solve, s submission, file *format.File, to request.Listener) (err error) {
	tour := s.files[tourField]
	switch {
	case tour.name != "" && solve.InitialTour != "":
		return problemf(http.StatusUnprocessableEntity, "give either %s or the option initial_tour", tourField)
	case tour.name != "":
		solve.InitialTour = tour.name
	case solve.InitialTour == "":
		return nil
	case !transport.MayBeID(solve.InitialTour):
		return problemf(http.StatusUnprocessableEntity, "initial_tour must be a job's id, and names no file: send a tour's content as %q", tourField)
	default:
		if tour, err = a.resultOf(ctx, solve.InitialTour); err != nil {
			return err
		}
	}
	written, err := text.Read(ctx, text.Dialect{}, bytes.NewReader(tour.content), tour.name, tourfile.Read)
	if err == nil {
		solve.Settings.InitialTour, err = request.Fit(written, solve.InitialTour, s.files[instanceField].name, file, to)
	}
	if err != nil {
		return unusable(err)
	}
	return nil
}

// resultOf returns a job's result as if it had been sent. It waits its turn to hold that job's instance.
func (a *api) resultOf(ctx context.Context, shortID string) (sentFile, error) {
	var result bytes.Buffer
	stored, err := a.find(ctx, shortID)
	if err == nil {
		err = a.withSolution(ctx, stored, false, func(s outcome.Solution) error { return s.Result.Write(&result, ".json") })
	}
	if errors.Is(err, transport.ErrNotFound) || errors.Is(err, transport.ErrAmbiguous) || hasNoTour(err) {
		err = unusable(fmt.Errorf("initial_tour: %w", err))
	}
	return sentFile{"job " + stored.ID(), result.Bytes()}, err
}
