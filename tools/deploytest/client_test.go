package deploytest

import (
	"errors"
	"fmt"
	"os/exec"
	"reflect"
	"slices"
	"strings"
)

// client is the example Job's container, with other arguments if any are given.
func (s *system) client(args ...string) *exec.Cmd { return s.clientAs("campaign", args...) }

// clientAs runs myrmex with the environment, and so the rights, of a workload.
func (s *system) clientAs(name string, args ...string) *exec.Cmd {
	p := &pod{system: s, workload: s.manifests.workloads()[name], name: "client"}
	if len(args) > 0 {
		p.Spec = *p.Spec.DeepCopy()
		p.container().Command, p.container().Args = []string{"myrmex"}, args
	}
	return command("", slices.Concat([]string{"docker", "run", "--rm", "--interactive"}, p.runArgs())...)
}

// api asks the first running coordinator.
func (s *system) api(path string) (string, error) {
	for _, p := range s.pods["coordinator"] {
		if p.inspect("{{.State.Running}}") == "true" {
			return p.get("http", "/api/"+path, s.secrets["myrmex-credentials/dashboard-token"])
		}
	}
	return "", errors.New("no coordinator runs")
}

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

// seededJobs keeps the seeded solve running on a system, again and again, and
// holds each outcome to that of one undisturbed process.
type seededJobs struct {
	*system
	instance string
	want     result
	id       string // of the job in progress, if any
}

func (s *system) seededJobs() *seededJobs {
	alone := func(args ...string) *exec.Cmd {
		return command("", slices.Concat([]string{"docker", "run", "--rm", "--interactive", "--network=none", myrmexImage, "myrmex"}, args)...)
	}
	j := &seededJobs{system: s, instance: run(s.t, alone(seededInstance...))}
	j.want = decode[result](s.t, j.feed(alone(append(seededSolve, "--json")...)))
	if j.want.Iterations != seededIterations || len(j.want.Tour) == 0 {
		s.t.Fatalf("the undisturbed solve gave %+v", j.want)
	}
	return j
}

func (j *seededJobs) feed(cmd *exec.Cmd) string {
	cmd.Stdin = strings.NewReader(j.instance)
	return run(j.t, cmd)
}

func (j *seededJobs) submit() { j.id = j.feed(j.client(append(seededSolve, "--detach")...)) }

// awaitBeyond waits until the job has ended or passed that iteration, and
// returns the one that it has reached.
func (j *seededJobs) awaitBeyond(iteration int) (reached int) {
	j.t.Helper()
	eventually(j.t, "progress of job "+j.id, func() error {
		page, err := j.api("jobs/" + j.id)
		if err != nil {
			return err
		}
		job := decode[struct {
			State, Error string
			Iterations   int
		}](j.t, page)
		if job.State == "failed" {
			j.t.Fatalf("job %s failed: %s", j.id, job.Error)
		}
		reached = job.Iterations
		if reached <= iteration && job.State != "done" {
			return fmt.Errorf("it is %s, at iteration %d", job.State, reached)
		}
		return nil
	})
	return reached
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
	j.awaitBeyond(seededIterations)
	if got := decode[result](j.t, run(j.t, j.client("wait", j.id, "--json"))); !reflect.DeepEqual(got, j.want) {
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
