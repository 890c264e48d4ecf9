//go:build unix

package faults

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// lostAfter is how long a job may take before it counts as lost.
const lostAfter = 5 * time.Minute

// workload is what the soak's users submit, and what they expect of it.
type workload struct {
	t *testing.T
	// instances go from small to large.
	instances       []*gtsp.Instance
	localSolves     sync.Map
	deleted         sync.Map // of ids
	ended, compared atomic.Int64
}

func newWorkload(t *testing.T) *workload {
	return &workload{t: t, instances: []*gtsp.Instance{testrig.Instance(t, 60), testrig.Instance(t, 200)}}
}

// drawSettings mostly gives fixed islands and no time limit.
func drawSettings(random *rand.Rand) island.Settings {
	s := island.Settings{Seed: random.Uint64N(8), Islands: 1 + random.IntN(3), MigrateEvery: 1, Stop: island.Stop{Iterations: 8}}
	switch random.IntN(8) {
	case 0:
		s.Islands = 0
	case 1:
		s.Stop = island.Stop{TimeLimit: 500 * time.Millisecond}
	case 2: // long enough to breed
		s.MigrateEvery, s.Stop.Iterations = 0, 80
	}
	return s
}

// use submits a job or a campaign, checks what comes of it, and deletes it.
func (w *workload) use(ctx context.Context, client *transport.Client, random *rand.Rand) {
	ctx, cancel := context.WithTimeout(ctx, lostAfter)
	defer cancel()
	in, runs := w.instances[random.IntN(len(w.instances))], make([]transport.Run, 1+3*random.IntN(2))
	for i := range runs {
		runs[i].Settings = drawSettings(random)
	}
	id, jobs := uuid.NewString(), make([]transport.Job, 1)
	w.persist(ctx, "submitting", func() error {
		input, err := client.Upload(ctx, in, nil)
		for i := range runs {
			runs[i].Input = input
		}
		if err == nil && len(runs) > 1 {
			_, err = client.SubmitCampaign(ctx, transport.CampaignSpec{ID: id, Runs: runs})
		} else if err == nil {
			jobs[0], err = client.Submit(ctx, runs[0])
			id = jobs[0].ID
		}
		return err
	})
	w.persist(ctx, "waiting for "+id, func() (err error) {
		if len(runs) > 1 {
			_, jobs, err = client.WaitCampaign(ctx, id, nil)
		} else {
			jobs[0], err = client.Wait(ctx, id, nil)
		}
		return err
	})
	for i, job := range jobs {
		w.persist(ctx, "checking "+job.ID, func() error { return w.check(ctx, client, in, runs[i].Settings, job) })
	}
	w.deleted.Store(id, true)
	w.persist(ctx, "deleting "+id, func() error { return client.Delete(ctx, id) })
}

// persist does what a user would: it tries again after an outage or a full store.
func (w *workload) persist(ctx context.Context, what string, call func() error) {
	for !w.t.Failed() {
		err := call()
		if passing := wire.Unavailable(err) || errors.Is(err, transport.ErrStoreFull); !passing || !wire.Sleep(ctx, 200*time.Millisecond) {
			if err != nil {
				w.t.Errorf("%s: %v", what, err)
			}
			return
		}
	}
}

func (w *workload) check(ctx context.Context, client *transport.Client, in *gtsp.Instance, s island.Settings, job transport.Job) error {
	result, err := client.Result(ctx, job.ID)
	if err != nil {
		return err
	}
	if cost, err := in.Cost(result.Tour); err != nil || cost != result.Cost || job.State != transport.Done {
		return errors.Join(fmt.Errorf("it is %s with a tour of %v, said to be %v", job.State, cost, result.Cost), err)
	}
	w.ended.Add(1)
	if s.Stop.TimeLimit > 0 && job.Campaign != "" && result.Ants == 0 {
		return errors.New("a campaign's run was charged its whole time with no search")
	}
	if s.Stop.TimeLimit > 0 || (s.Islands == 0 && job.Campaign == "") {
		return nil
	}
	solve, _ := w.localSolves.LoadOrStore(fmt.Sprint(in.Clusters(), s), sync.OnceValues(func() (island.Result, error) {
		return island.Solve(context.Background(), in, s)
	}))
	local, err := solve.(func() (island.Result, error))()
	testrig.SameResult(w.t, result.Result, local)
	w.compared.Add(1)
	return err
}
