package deploytest

import (
	"errors"
	"fmt"
	"os/exec"
	"reflect"
	"testing"
)

// The seeded solve has an epoch for each iteration, so that a fault meets tasks
// in flight, and is too large to converge, so that every epoch shapes its tour.
const (
	seededIslands    = 6
	seededIterations = 60
)

var (
	seededInstance = []string{"generate", "--nodes=4000", "--clusters=800", "--layout=uniform", "--seed=6"}
	seededSolve    = []string{
		"solve", "-", "--seed=4", "--topology=ring", "--migrate-every=1",
		fmt.Sprint("--islands=", seededIslands), fmt.Sprint("--iterations=", seededIterations),
	}
)

// deployment is a running system, under Docker or on Kubernetes.
type deployment interface {
	// insist runs myrmex against it, which must succeed in the end.
	insist(stdin string, args ...string) string
	job(id string) (jobState, error)
}

type jobState struct {
	ID, State, Error string
	Cost             float64
	Iterations       int
}

// awaitJob waits until a job has ended or passed that iteration.
func awaitJob(t *testing.T, d deployment, id string, iteration int) (job jobState) {
	t.Helper()
	eventually(t, "progress of job "+id, func() (err error) {
		if job, err = d.job(id); err != nil {
			return err
		}
		if job.State == "failed" {
			t.Fatalf("job %s failed: %s", id, job.Error)
		}
		return failUnless(job.Iterations > iteration || job.State == "done", "it is %s, at iteration %d", job.State, job.Iterations)
	})
	return job
}

// seededJobs keeps the seeded solve running on a system, again and again, and
// holds each outcome to that of one undisturbed process.
type seededJobs struct {
	deployment
	t        *testing.T
	instance string
	want     result
	id       string // of the job in progress, if any
}

func newSeededJobs(t *testing.T, d deployment, myrmex func(args ...string) *exec.Cmd) *seededJobs {
	j := &seededJobs{deployment: d, t: t, instance: run(t, myrmex(seededInstance...))}
	j.want = decode[result](t, run(t, feeding(j.instance, myrmex(append(seededSolve, "--json", "--nats=")...))))
	if j.want.Iterations != seededIterations || len(j.want.Tour) == 0 {
		t.Fatalf("the undisturbed solve gave %+v", j.want)
	}
	return j
}

func (j *seededJobs) submit() { j.id = j.insist(j.instance, append(seededSolve, "--detach")...) }

func (j *seededJobs) awaitBeyond(iteration int) (reached int) {
	j.t.Helper()
	return awaitJob(j.t, j, j.id, iteration).Iterations
}

// throughout keeps jobs going from before the first command until after the last.
func (j *seededJobs) throughout(what string, commands ...*exec.Cmd) {
	j.t.Helper()
	done := make(chan error, 1)
	j.during(what, func() {
		go func() {
			var err error
			for i := 0; i < len(commands) && err == nil; i++ {
				_, err = output(commands[i])
			}
			done <- err
		}()
	})
	for j.finish(); len(done) == 0; j.finish() {
		j.submit()
	}
	check(j.t, <-done)
}

// during causes a fault in the first half of a job, and waits for the job to go on.
func (j *seededJobs) during(what string, fault func()) {
	j.t.Helper()
	eventually(j.t, "a job in its first half", func() error {
		if j.id == "" {
			j.submit()
		}
		reached := j.awaitBeyond(0)
		if reached > seededIterations/2 {
			j.finish()
			return fmt.Errorf("the last was at iteration %d; make the seeded solve longer", reached)
		}
		j.t.Logf("%s, at iteration %d of job %s", what, reached, j.id)
		return nil
	})
	fault()
	j.awaitBeyond(j.awaitBeyond(0) + 1) // one epoch may have been complete before the fault
}

// finish waits for the job and compares its tour.
func (j *seededJobs) finish() {
	j.t.Helper()
	if got := decode[result](j.t, j.insist("", "wait", j.id, "--json")); !reflect.DeepEqual(got, j.want) {
		j.t.Fatalf("job %s has another tour: cost %v after %d iterations, want %v after %d", j.id, got.Cost, got.Iterations, j.want.Cost, j.want.Iterations)
	}
	j.id = ""
}

// awaitWork keeps jobs going until the worker has finished one more task.
func (j *seededJobs) awaitWork(worker *pod) {
	j.t.Helper()
	const tasks = "myrmex_worker_tasks_total"
	before := worker.metric(tasks)
	eventually(j.t, worker.name+" to work", func() error {
		if worker.metric(tasks) > before {
			return nil
		}
		j.during("waiting for "+worker.name, func() {})
		return errors.New("it has finished no task")
	})
}
