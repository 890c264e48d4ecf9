//go:build unix

package faults

import (
	"bytes"
	"encoding/json"
	"net/http"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestProbesFollowNATS(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	s := emptySystem(t)
	services := []*process{s.addWorker(), s.service("coordinator", "--nats", s.address)}
	expect := func(ready int) {
		for _, p := range services {
			testrig.Eventually(t, "/readyz to say "+http.StatusText(ready), func() bool {
				status, _ := p.get("/readyz")
				return status == ready
			})
			if status, _ := p.get("/healthz"); status != http.StatusOK {
				t.Errorf("/healthz says %d", status)
			}
		}
	}
	expect(http.StatusServiceUnavailable)
	s.startNATS(roomyStore)
	expect(http.StatusOK)
	s.nats.kill()
	expect(http.StatusServiceUnavailable)

	// A NATS that has lost its store is set up anew.
	s.startNATS(roomyStore)
	client := testrig.Connect(t, transport.Options{URL: s.address, Token: s.token, Wait: testrig.Patience})
	in := testrig.Instance(t, 30)
	testrig.Eventually(t, "new streams", func() bool { return testrig.Wire(client).CheckWorker(t.Context()) == nil })
	testrig.Eventually(t, "an upload", func() bool { _, err := client.Upload(t.Context(), in, nil); return err == nil })
	testrig.Must(testrig.Finish(t, client, testrig.Submit(t, client, in, island.Settings{Stop: island.Stop{Iterations: 1}})))(t)
	s.nats.kill()
	for _, p := range services {
		p.terminate()
	}
}

func TestMetricsAndLogsTellOfAJob(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 1})
	coordinator, worker := s.coordinators[0], s.workers[0]
	id := testrig.Submit(t, s.client, testrig.Instance(t, 30), island.Settings{MigrateEvery: 1, Stop: island.Stop{Iterations: 3}})
	ants := float64(testrig.Must(testrig.Finish(t, s.client, id))(t).Ants)

	testrig.Eventually(t, "the job to be counted", func() bool { return coordinator.metric(`myrmex_jobs{state="done"}`) == 1 })
	if epochs, sent := coordinator.metric("myrmex_coordinator_epoch_seconds_count"), worker.metric("myrmex_worker_ants_total"); epochs != 3 || sent < ants {
		t.Errorf("the metrics count %v epochs and %v ants, want 3 and %v", epochs, sent, ants)
	}
	if status, body := coordinator.get("/api/jobs"); status != http.StatusOK || !bytes.Contains(body, []byte(id)) {
		t.Errorf("/api/jobs says %d: %s", status, body)
	}
	worker.terminate()
	coordinator.terminate()
	log, linesOfJob := append(coordinator.log(), worker.log()...), 0
	for line := range bytes.Lines(log) {
		var entry struct{ Job string }
		testrig.Check(t, json.Unmarshal(line, &entry))
		if entry.Job == id {
			linesOfJob++
		}
	}
	if linesOfJob == 0 || bytes.Contains(log, []byte(s.token)) || bytes.Contains(log, []byte(dashboardToken)) {
		t.Errorf("the logs lack the job's id or hold the token:\n%s", log)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	t.Parallel()
	url := testrig.Server(t, embedded.Options{Token: "right"}).URL()
	for _, c := range []struct {
		program string
		args    []string
		code    int
		want    string
	}{
		{"worker", []string{"--nats", url, "--nats-token", "wrong"}, 1, "refused the credentials"},
		{"coordinator", []string{"--nats", url}, 1, "refused the credentials"},
		{"coordinator", []string{"--nats", url, "--nats-token", "right", "--replicas", "3"}, 1, "replicas"},
		{"coordinator", []string{"--nats-listen", "0.0.0.0:0", "--store-dir", t.TempDir()}, 2, "without credentials"},
		{"coordinator", []string{"--nats", url, "--store-dir", t.TempDir()}, 2, "--store-dir"},
		{"worker", []string{"--nats", url, "--slots", "-1"}, 2, "--slots"},
		{"worker", []string{"--nats", url, "--memory", "lots"}, 2, "--memory"},
		{"worker", []string{"--nats", url, "--log-level", "loud"}, 2, "--log-level"},
		{"worker", []string{"--nats", url, "--ants"}, 2, "--ants"},
	} {
		p := newProcess(t, []string{}, append([]string{testenv.Binary(t, c.program), "--http", ""}, c.args...)...)
		if code := p.wait(); code != c.code || !bytes.Contains(p.log(), []byte(c.want)) {
			t.Errorf("%s %v exited with code %d, want %d and %q", c.program, c.args, code, c.code, c.want)
		}
	}
}
