package deploytest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
)

func TestSolveWhileWorkersComeAndGo(t *testing.T) {
	s := deploy(t, ".", 1)
	jobs, first := s.seededJobs(), s.pods["worker"][0]

	small := first.workload
	small.Spec = *small.Spec.DeepCopy()
	small.container().Resources.Limits = corev1.ResourceList{"cpu": resource.MustParse("1"), "memory": resource.MustParse("512Mi")}
	var second *pod
	jobs.during("adding a worker", func() {
		second = s.add("worker", small)
		second.awaitReady()
	})
	jobs.awaitWork(second)
	checkWorkersFitLimits(t, s)
	jobs.during("stopping a worker", first.stop)
	jobs.finish()

	if summary := run(t, s.client()); !strings.Contains(summary, "drilling") {
		t.Errorf("the example campaign printed %q", summary)
	}
}

func checkWorkersFitLimits(t *testing.T, s *system) {
	type worker struct {
		Host   string
		Slots  int64
		Memory int64 `json:"memory_budget"`
	}
	var workers []worker
	eventually(t, "every worker to be listed", func() error {
		workers = decode[struct{ Workers []worker }](t, run(t, s.client("workers", "--json"))).Workers
		if len(workers) != len(s.pods["worker"]) {
			return fmt.Errorf("there are %+v", workers)
		}
		return nil
	})
	cores := decode[int64](t, docker(t, "info", "--format", "{{.NCPU}}"))
	for _, p := range s.pods["worker"] {
		limits := p.container().Resources.Limits
		fits := func(w worker) bool {
			return w.Host == p.name && w.Slots == min(limits.Cpu().Value(), cores) &&
				limits.Memory().Value()/2 <= w.Memory && w.Memory < limits.Memory().Value()
		}
		if !slices.ContainsFunc(workers, fits) {
			t.Errorf("%s is limited to %s cores and %s, but the workers are %+v", p.name, limits.Cpu(), limits.Memory(), workers)
		}
	}
}

func TestFaultsLeaveTheTourUnchanged(t *testing.T) {
	s := deploy(t, ".", 3)
	jobs := s.seededJobs()

	leader := s.statesLeader()
	jobs.during("killing "+leader.name, leader.kill)
	jobs.finish()
	leader.start()

	worker := s.pods["worker"][0]
	jobs.during("cutting off "+worker.name, worker.cutOff)
	jobs.during("bringing back "+worker.name, worker.reconnect)
	jobs.awaitWork(worker)

	for _, p := range s.allPods() {
		jobs.during("restarting "+p.name, func() {
			p.stop()
			p.start()
		})
	}
	jobs.finish()
}

// stream is what a NATS server's monitor says of one.
type stream struct {
	Name    string
	Cluster struct{ Leader string }
	Config  struct {
		Replicas int `json:"num_replicas"`
	}
}

func (p *pod) streams() ([]stream, error) {
	page, err := p.get("monitor", "/jsz?streams=true&config=true&acc=$G", "")
	if err != nil {
		return nil, err
	}
	var streams []stream
	for _, a := range decode[struct {
		Accounts []struct {
			Streams []stream `json:"stream_detail"`
		} `json:"account_details"`
	}](p.t, page).Accounts {
		streams = append(streams, a.Streams...)
	}
	return streams, nil
}

// statesLeader returns the NATS server that leads the stream of the islands' states,
// and checks that every stream can bear its loss.
func (s *system) statesLeader() (leader *pod) {
	servers := s.pods["nats"]
	eventually(s.t, "the stream of states to have a leader", func() error {
		streams, err := servers[0].streams()
		for _, stream := range streams {
			if stream.Config.Replicas != len(servers) {
				s.t.Fatalf("%s has %d replicas", stream.Name, stream.Config.Replicas)
			}
			i := slices.IndexFunc(servers, func(p *pod) bool { return p.name == stream.Cluster.Leader })
			if stream.Name == "MYRMEX_SCRATCH" && i >= 0 {
				leader = servers[i]
				return nil
			}
		}
		return fmt.Errorf("the streams are %+v (%w)", streams, err)
	})
	return leader
}

// TestScaleFromZero plays KEDA: it reads the demand that the overlay's trigger names.
func TestScaleFromZero(t *testing.T) {
	s := deploy(t, "overlays/keda", 0)
	trigger := named[*scaledObject](t, s.manifests, "worker").Spec["triggers"].([]any)[0].(map[string]any)["metadata"].(map[string]any)
	worker := s.manifests.workloads()["worker"]
	path, found := strings.CutPrefix(trigger["url"].(string), "http://coordinator.myrmex.svc:8080")
	if slots := worker.container().Resources.Limits.Cpu().String(); !found || trigger["targetValue"] != slots {
		t.Errorf("the trigger is %v, and a worker has %s slots", trigger, slots)
	}
	awaitDemand := func(want int) {
		t.Helper()
		for _, coordinator := range s.pods["coordinator"] {
			eventually(t, fmt.Sprint("a demand of ", want), func() error {
				page, err := coordinator.get("http", path, "")
				if err != nil {
					return err
				}
				got, found := decode[map[string]int](t, page)[trigger["valueLocation"].(string)]
				return failUnless(found && got == want, "it is %s", page)
			})
		}
	}

	awaitDemand(0)
	jobs := s.seededJobs()
	jobs.submit()
	awaitDemand(seededIslands)
	s.add("worker", worker)
	jobs.finish()
	awaitDemand(0)
}

func TestRightsOnOneServer(t *testing.T) {
	s := deploy(t, "overlays/single-nats", 1)
	solve := []string{"solve", "/examples/drilling.gtsp", "--iterations=2", "--detach"}
	refused := func(what, reason string, err error) {
		t.Helper()
		if err == nil || !strings.Contains(strings.ToLower(err.Error()), reason) {
			t.Errorf("%s gave %v, want %q", what, err, reason)
		}
	}

	id := run(t, s.client(solve...))
	run(t, s.client("wait", id))
	_, err := output(s.clientAs("worker", solve...))
	refused("submitting as a worker", "permission", err)
	_, err = output(s.clientAs("worker", "delete", id))
	refused("deleting as a worker", "permission", err)
	_, err = output(s.client("jobs", "--nats-password=wrong"))
	refused("a wrong password", "authorization", err)
	_, err = s.pods["coordinator"][0].get("http", "/api/jobs", "")
	refused("the API without its token", "401", err)

	if listed := run(t, s.client("jobs")); !strings.Contains(listed, id) {
		t.Errorf("job %s is not in %q", id, listed)
	}
	run(t, s.client("delete", id))
	id = run(t, s.client("solve", "/examples/drilling.gtsp", "--time-limit=1h", "--detach"))
	run(t, s.client("cancel", id))
	for _, p := range slices.Concat(s.pods["worker"], s.pods["coordinator"]) {
		p.stop()
		if logs := p.logs(); strings.Contains(strings.ToLower(logs), "permissions violation") {
			t.Errorf("%s lacks a right", p.name)
		}
	}
}
