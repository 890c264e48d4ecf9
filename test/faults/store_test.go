//go:build unix

package faults

import (
	"bytes"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const smallStore = 24 << 20

// submitBulky submits a job that takes up size bytes until it is deleted.
func (s *system) submitBulky(size int) (id string, err error) {
	ctx, attachment := testrig.Context(s.t), make([]byte, size)
	rand.Read(attachment)
	input, err := s.client.Upload(ctx, testrig.Instance(s.t, 3), attachment)
	if err != nil {
		return "", err
	}
	job, err := s.client.Submit(ctx, transport.Run{Input: input, Settings: brief})
	return job.ID, err
}

// fillStore submits jobs until one is refused, and returns those that were not.
func (s *system) fillStore(size int) (ids []string, refusal error) {
	for range 2 * smallStore / size {
		id, err := s.submitBulky(size)
		if err != nil {
			return ids, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

func (s *system) logsAreShort() {
	for _, p := range slices.Concat(s.coordinators, s.workers) {
		if lines := bytes.Count(p.log(), []byte("\n")); lines > 200 {
			s.t.Errorf("%s has logged %d lines", filepath.Base(p.args[0]), lines)
		}
	}
}

func TestAFullStoreRefusesUploadsAndNothingElse(t *testing.T) {
	for name, limits := range map[string][]int64{"alone": {smallStore}, "one of three": {roomyStore, smallStore, roomyStore}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := emptySystem(t)
			if len(limits) == 1 {
				s.startNATS(limits[0])
			} else {
				s.startNATSCluster(limits...)
			}
			coordinator := s.addCoordinator("--replicas", strconv.Itoa(len(limits)))
			s.addWorker()
			s.connect()
			running := testrig.Submit(t, s.client, testrig.Instance(t, 60), endless)
			s.goesOn(running)

			accepted, refusal := s.fillStore(2 << 20)
			if !errors.Is(refusal, transport.ErrStoreFull) || len(accepted) < 3 {
				t.Fatalf("%d jobs were accepted, and then came %v", len(accepted), refusal)
			}
			large := filepath.Join(t.TempDir(), "large.gtsp")
			testrig.Check(t, os.WriteFile(large, []byte(s.myrmex("generate", "--nodes", "400000", "--clusters", "1000").ok(t).stdout), 0o600))
			if solve := s.myrmex("solve", large, "--detach"); solve.code != 1 || !strings.Contains(solve.stderr, "the store is full") {
				t.Errorf("solve gave %+v", solve)
			}
			room := func() float64 { return coordinator.metric("myrmex_store_room_bytes") }
			testrig.Eventually(t, "the metric to fall", func() bool { return room() < 2<<20 })
			for _, id := range accepted {
				s.result(id)
			}
			s.goesOn(running)

			s.myrmex("cancel", running).ok(t)
			s.result(running)
			if deleted := strings.Fields(s.myrmex("delete", "--older-than", "0").ok(t).stdout); len(deleted) != len(accepted)+1 {
				t.Errorf("%d jobs of %d were deleted", len(deleted), len(accepted)+1)
			}
			testrig.Eventually(t, "the metric to rise", func() bool { return room() > 6<<20 })
			s.result(testrig.Must(s.submitBulky(4 << 20))(t))
			s.logsAreShort()
		})
	}
}

func TestJobsEndOnAServerThatAnotherUserHasFilled(t *testing.T) {
	t.Parallel()
	s := emptySystem(t)
	s.startNATS(smallStore)
	coordinator := s.addCoordinator()
	s.addWorker("--slots", "2")
	s.connect()
	in := testrig.Instance(t, 60)
	cancelled, survivor := testrig.Submit(t, s.client, in, endless), testrig.Submit(t, s.client, in, endless)
	before := s.goesOn(cancelled)
	s.goesOn(survivor)

	empty := s.fillServer()
	testrig.Eventually(t, "the coordinator not to be ready", func() bool {
		s.fillServer() // into the room that pruning has freed
		return !coordinator.ready()
	})
	s.myrmex("cancel", cancelled).ok(t)
	if result := s.result(cancelled); result.Cost > *before.Progress.Cost {
		t.Errorf("it ended at %v, after it had reached %v", result.Cost, *before.Progress.Cost)
	}
	s.myrmex("delete", cancelled).ok(t)

	empty()
	coordinator.awaitReady()
	s.goesOn(survivor)
	s.logsAreShort()
}

func (s *system) owners(stream wire.Stream) []string {
	return testrig.Must(testrig.Wire(s.client).Owners(testrig.Context(s.t), stream))(s.t)
}

func TestOldJobsAreDeletedByAge(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{coordinators: 1, workers: 1})
	in := testrig.Instance(t, 30)
	done, running := testrig.Submit(t, s.client, in, brief), testrig.Submit(t, s.client, in, endless)
	campaign := testrig.Must(s.client.SubmitCampaign(t.Context(), transport.CampaignSpec{Runs: testrig.Seeds(t, s.client, in, brief, 2)}))(t).ID
	s.myrmex("wait", done).ok(t)
	_, _, err := s.client.WaitCampaign(testrig.Context(t), campaign, nil)
	testrig.Check(t, err)
	if recent := s.myrmex("delete", "--older-than", "1d").ok(t); recent.stdout != "" {
		t.Errorf("it deleted %s", recent.stdout)
	}
	if ended := strings.Fields(s.myrmex("delete", "--older-than", "0", "--dry-run").ok(t).stdout); !slices.Equal(ended, []string{campaign, done}) {
		t.Errorf("it would delete %v", ended)
	}
	s.result(done)

	s.coordinators[0].terminate()
	s.addCoordinator("--retain", "1s")
	testrig.Eventually(t, "all that has ended to go", func() bool {
		keys := testrig.Must(testrig.Wire(s.client).Keys(t.Context(), wire.Jobs, ">"))(t)
		return slices.Equal(keys, []string{wire.Key(wire.Singles, running)}) && slices.Equal(s.owners(wire.ResultStream), []string{running})
	})
	s.goesOn(running)
}

func TestAnUnreadableRecordKeepsOnlyItsOwnBlobs(t *testing.T) {
	t.Parallel()
	s := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 1})
	var instances []string
	for _, clusters := range []int{30, 31} {
		id := testrig.Submit(t, s.client, testrig.Instance(t, clusters), brief)
		s.result(id)
		instances = append(instances, testrig.Must(s.client.Job(t.Context(), id))(t).Input.Instance)
	}
	unreadable := uuid.NewString()
	testrig.Must(s.plainNATS().RequestWithContext(testrig.Context(t), "myrmex.job.single."+unreadable, []byte("\x09a later format: f"+instances[0])))(t)
	jobs, _, err := s.client.Jobs(t.Context(), transport.Page{})
	testrig.Check(t, errors.Join(err, s.client.Delete(t.Context(), jobs[0].ID), s.client.Delete(t.Context(), jobs[1].ID)))
	testrig.Eventually(t, "the other blob to go", func() bool { return slices.Equal(s.owners(wire.BlobStream), instances[:1]) })

	s.myrmex("delete", unreadable).ok(t)
	testrig.Eventually(t, "its own blob to go", func() bool { return len(s.owners(wire.BlobStream)) == 0 })
}
