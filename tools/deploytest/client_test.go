package deploytest

import (
	"errors"
	"os/exec"
	"slices"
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

func (s *system) insist(stdin string, args ...string) string {
	return run(s.t, feeding(stdin, s.client(args...)))
}

func (s *system) job(id string) (jobState, error) {
	page, err := s.api("jobs/" + id)
	if err != nil {
		return jobState{}, err
	}
	return decode[jobState](s.t, page), nil
}

func (s *system) seededJobs() *seededJobs {
	return newSeededJobs(s.t, s, func(args ...string) *exec.Cmd {
		return command("", slices.Concat([]string{"docker", "run", "--rm", "--interactive", "--network=none", myrmexImage, "myrmex"}, args)...)
	})
}
