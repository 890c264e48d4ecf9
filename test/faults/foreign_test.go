//go:build unix

package faults

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// These tests run on a NATS that somebody else has configured.

// withAccount starts that many servers, where all who connect have an account with these limits.
func withAccount(t *testing.T, servers int, limits string) *system {
	s := emptySystem(t)
	s.token = ""
	s.config = fmt.Sprintf("accounts { guest { jetstream { %s }, users: [{user: guest, password: guest}] } }\nno_auth_user: guest", limits)
	if servers == 1 {
		s.startNATS(roomyStore)
	} else {
		s.startNATSCluster(roomyStore, roomyStore, roomyStore)
	}
	return s
}

func (s *system) givesTheLocalTour(clusters, islands int) {
	s.t.Helper()
	in, settings := testrig.Instance(s.t, clusters), brief
	settings.Islands, settings.Topology = islands, island.Full
	testrig.SameResult(s.t, s.result(testrig.Submit(s.t, s.client, in, settings)).Result, testrig.Must(island.Solve(s.t.Context(), in, settings))(s.t))
}

func TestAccountsWithLimits(t *testing.T) {
	for name, c := range map[string]struct {
		servers int
		limits  string
	}{
		"a size for each stream":       {1, "max_bytes_required: true, max_file: 24MB"},
		"the same on three servers":    {3, "max_bytes_required: true, max_file: 72MB"},
		"small streams":                {1, "disk_max_stream_bytes: 16MB, memory_max_stream_bytes: 32MB"},
		"four streams":                 {1, "max_streams: 4, max_file: 24MB"},
		"five small streams, and size": {1, "max_streams: 5, disk_max_stream_bytes: 24MB, max_bytes_required: true"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := withAccount(t, c.servers, c.limits)
			coordinator := s.addCoordinator("--replicas", fmt.Sprint(c.servers))
			s.addWorker()
			s.connect()
			if capacity := coordinator.metric("myrmex_store_capacity_bytes"); capacity < smallStore/2 || capacity > smallStore*9/8 {
				t.Errorf("the capacity is %v", capacity)
			}
			s.givesTheLocalTour(60, 2)

			// A restart finds the streams with their limits, and a full store refuses only uploads.
			coordinator.terminate()
			coordinator.start()
			coordinator.awaitReady()
			accepted, refusal := s.fillStore(2 << 20)
			if !errors.Is(refusal, transport.ErrStoreFull) || len(accepted) < 3 {
				t.Fatalf("%d jobs were accepted, and then came %v", len(accepted), refusal)
			}
			for _, id := range accepted {
				s.result(id)
			}
			if coordinator.logged("could not limit") {
				t.Error("the coordinator could not limit the streams")
			}
		})
	}
}

func TestResultsThatNearTheirOwnLimitStopNewJobs(t *testing.T) {
	t.Parallel()
	s := withAccount(t, 1, "max_bytes_required: true")
	coordinator := s.addCoordinator("--store-limit", "100MiB")
	s.connect()
	testrig.Must(testrig.Wire(s.client).Put(t.Context(), wire.Results, wire.BestKey("other"), make([]byte, 7<<20)))(t)
	testrig.Eventually(t, "no room", func() bool { return coordinator.metric("myrmex_store_room_bytes") == 0 })
	if _, err := s.submitBulky(1); !errors.Is(err, transport.ErrStoreFull) {
		t.Errorf("submitting gave %v", err)
	}
}

func TestAnAccountWithTooFewStreamsIsNamed(t *testing.T) {
	t.Parallel()
	coordinator := withAccount(t, 1, "max_streams: 3").addCoordinator()
	if code := coordinator.wait(); code != 1 || !coordinator.logged("must allow 4 streams") {
		t.Errorf("the coordinator exited with code %d", code)
	}
}

func TestAStoreOfUnknownSizeWorksAndHasNoGauges(t *testing.T) {
	t.Parallel()
	s := withAccount(t, 1, "max_streams: 4")
	coordinator := s.addCoordinator()
	s.addWorker()
	s.connect()
	s.givesTheLocalTour(60, 2)
	if !coordinator.logged("--store-limit") || coordinator.exports("myrmex_store_room_bytes", "myrmex_store_capacity_bytes") {
		t.Error("the coordinator gives no advice, or claims to know the store's size")
	}
}

const smallPayload = "max_payload: 16KB\n"

func TestASmallMaxPayload(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	s.config = smallPayload
	s.startNATS(roomyStore)
	s.addCoordinator()
	s.addWorker()
	s.connect()
	s.givesTheLocalTour(6000, 2)
	s.givesTheLocalTour(40, 64)

	// No message could list so many workers. They are of another release, and get no tasks.
	conn, others := testrig.Wire(s.client), make([]transport.Worker, 200)
	for i := range others {
		others[i] = transport.Worker{ID: uuid.NewString(), Slots: 1}
	}
	beat := func(any) any {
		for _, w := range others {
			conn.Announce(wire.Heartbeat, w)
		}
		return nil
	}
	t.Cleanup(testrig.Must(wire.Listen(conn, wire.RollCall, beat))(t))
	testrig.Eventually(t, "all workers to be listed", func() bool {
		beat(nil)
		status := testrig.Must(s.client.Status(t.Context()))(t)
		if !status.Coordinator {
			t.Fatal("the coordinator did not answer")
		}
		return len(status.Workers) == len(others)+1
	})
}

// All three programs are on a leaf node, and JetStream is on its hub.
func TestListsAboveMaxPayloadCrossALeafLink(t *testing.T) {
	for name, domain := range map[string]string{"no domain": "", "a domain": "hub"} {
		t.Run(name, func(t *testing.T) { testLeafNode(t, domain) })
	}
}

func testLeafNode(t *testing.T, domain string) {
	t.Parallel()
	s, hub, link := emptySystem(t), testrig.FreeAddress(t), testrig.FreeAddress(t)
	s.token, s.config = "", smallPayload
	passOn := fmt.Sprintf("default_js_domain { \"$G\": %q }\n", domain)
	onHub, rights := passOn, users(t)
	if domain != "" { // which the leaf node puts into a subject before it checks the rights
		onHub, rights = "", strings.ReplaceAll(rights, "$JS.API", "$JS.hub.API")
	}
	s.startServer(natsServer{address: hub, storeLimit: roomyStore, domain: domain, more: onHub + fmt.Sprintf("leafnodes { listen: %q }", link)})
	leaf := s.startServer(natsServer{address: s.address, more: passOn + rights + fmt.Sprintf("leafnodes { remotes: [{url: %q}] }", "nats://"+link)})
	testrig.Eventually(t, "the link", func() bool { return leaf.logged("Leafnode connection created") })
	s.startWithUsers()

	const runs = 400
	specs := testrig.Seeds(t, s.client, testrig.Instance(t, 3), brief, runs)
	id := testrig.Must(s.client.SubmitCampaign(t.Context(), transport.CampaignSpec{Runs: specs}))(t).ID
	campaign, _, err := s.client.WaitCampaign(testrig.Context(t), id, nil)
	if listed := testrig.Must(s.client.Runs(t.Context(), id))(t); err != nil || campaign.Failed > 0 || len(listed) != runs {
		t.Fatalf("%d runs are listed of %+v: %v", len(listed), campaign, err)
	}
	s.givesTheLocalTour(6000, 2)

	beside := testrig.Wire(testrig.Connect(t, transport.Options{URL: hub}))
	testrig.Check(t, s.client.Delete(t.Context(), id))
	testrig.Eventually(t, "the results to be swept", func() bool { return len(testrig.Must(beside.Owners(t.Context(), wire.ResultStream))(t)) == 1 })
	if leaf.logged("maximum payload") || leaf.logged("Violation") {
		t.Error("the leaf node has refused a message")
	}
}

func TestCredentialsThatStayRefusedEndEachProgram(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{coordinators: 1, workers: 1})
	id := testrig.Submit(t, s.client, testrig.Instance(t, 30), endless)
	waiting := newProcess(t, s.environment(), s.binary("myrmex"), "wait", id, "--nats", s.address)
	s.workers[0].terminate()
	testrig.Eventually(t, "the command to be waiting", func() bool { return waiting.logged("no worker is running") })
	s.workers[0].start()
	s.workers[0].awaitReady()

	file := s.nats.args[len(s.nats.args)-1]
	config := string(testrig.Must(os.ReadFile(file))(t))
	setToken := func(token string) {
		testrig.Check(t, os.WriteFile(file, []byte(strings.Replace(config, s.token, token, 1)), 0o600))
		s.nats.signal(syscall.SIGHUP)
	}
	setToken("changed for a moment")
	testrig.Eventually(t, "a refusal", func() bool { return s.workers[0].logged("authorization violation") })
	setToken(s.token)
	s.workers[0].awaitReady()

	setToken("changed for good")
	for _, p := range []*process{s.coordinators[0], s.workers[0], waiting} {
		if code := p.wait(); code != 1 || !p.logged("keeps refusing the credentials") || p.logged(s.token) {
			t.Errorf("%s exited with code %d", p.args[0], code)
		}
	}
}

func TestTheLeaderDeletesAnEarlierReleasesQueue(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	s.startNATS(roomyStore)
	js := testrig.Must(jetstream.New(s.plainNATS()))(t)
	testrig.Must(js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "MYRMEX_TASKS"}))(t)
	s.addCoordinator().awaitReady()
	if _, err := js.Stream(t.Context(), "MYRMEX_TASKS"); !errors.Is(err, jetstream.ErrStreamNotFound) {
		t.Errorf("looking for the queue gave %v", err)
	}
}
