//go:build unix

package faults

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const password = "secret"

// users returns the users and rights of the deployment.
func users(t *testing.T) string {
	config := testrig.Must(os.ReadFile(filepath.Join(testenv.Root(t), "deploy", "k8s", "nats", "users.conf")))(t)
	return regexp.MustCompile(`\$\w+_PASSWORD`).ReplaceAllString(string(config), password)
}

func newSystemWithUsers(t *testing.T) *system {
	s := emptySystem(t)
	s.token = ""
	s.nats = s.startServer(natsServer{address: s.address, storeLimit: roomyStore, more: users(t)})
	s.startWithUsers()
	return s
}

func (s *system) startWithUsers() {
	s.addCoordinator("--nats-user", "coordinator", "--nats-password", password).awaitReady()
	s.addWorker("--nats-user", "worker", "--nats-password", password)
	s.client = testrig.Connect(s.t, transport.Options{URL: s.address, User: "client", Password: password})
}

// stored counts the messages on each subject of the streams that hold jobs, instances and results.
func stored(t *testing.T, js jetstream.JetStream) map[string]uint64 {
	counts := map[string]uint64{}
	for _, name := range []wire.Stream{wire.JobStream, wire.BlobStream, wire.ResultStream} {
		stream := testrig.Must(js.Stream(t.Context(), string(name)))(t)
		for subject, count := range testrig.Must(stream.Info(t.Context(), jetstream.WithSubjectFilter(">")))(t).State.Subjects {
			if !regexp.MustCompile(`^myrmex\.(upkeep|preview)`).MatchString(subject) {
				counts[subject] = count
			}
		}
	}
	return counts
}

// answerTo has JetStream send each kind of answer that a worker's user can get
// to the subjects. One of them is the copy of a value that the user has stored.
func answerTo(t *testing.T, worker *nats.Conn, value []byte, subjects ...string) {
	const own = "myrmex.state.own.0"
	testrig.Must(worker.RequestWithContext(testrig.Context(t), own, append([]byte{1, 0}, value...)))(t)
	for _, reply := range subjects {
		for _, request := range []string{
			"$JS.API.STREAM.MSG.GET.MYRMEX_EPOCHS", "myrmex.state.other.0",
			"$JS.API.DIRECT.GET.MYRMEX_EPOCHS.myrmex.state.none.0", "$JS.API.DIRECT.GET.MYRMEX_EPOCHS." + own,
		} {
			testrig.Check(t, worker.PublishRequest(request, reply, nil))
		}
	}
	testrig.Check(t, worker.Flush())
}

func TestAWorkersPasswordChangesNoJobInstanceOrResult(t *testing.T) {
	t.Parallel()
	s := newSystemWithUsers(t)
	ctx, coordinator := testrig.Context(t), s.coordinators[0]
	worker := s.plainNATS(nats.UserInfo("worker", password))
	js := testrig.Must(jetstream.New(s.plainNATS(nats.UserInfo("coordinator", password))))(t)

	in, attachment := testrig.Instance(t, 30), bytes.Repeat([]byte("in several parts "), 70_000)
	input := testrig.Must(s.client.Upload(ctx, in, attachment))(t)
	done := testrig.Must(s.client.Submit(ctx, transport.Run{Input: input, Settings: brief}))(t).ID
	result, job := s.result(done), testrig.Must(s.client.Job(ctx, done))(t)
	running := testrig.Submit(t, s.client, in, endless)
	changed := s.goesOn(running)
	changed.Cancelling = true
	invented := job
	invented.ID, invented.State = uuid.NewString(), transport.Queued
	intact := func() {
		t.Helper()
		if now := testrig.Must(s.client.Job(ctx, done))(t); !reflect.DeepEqual(now, job) || !reflect.DeepEqual(s.result(done), result) {
			t.Errorf("the job or its result has changed: %+v", now)
		}
		if !slices.Equal(testrig.Must(s.client.Instance(ctx, input.Instance))(t).Points(), in.Points()) ||
			!bytes.Equal(testrig.Must(s.client.Attachment(ctx, input.Attachment))(t), attachment) {
			t.Error("the instance or its attachment has changed")
		}
		if _, err := s.client.Job(ctx, invented.ID); !errors.Is(err, transport.ErrNotFound) {
			t.Errorf("a job that nobody submitted gave %v", err)
		}
	}

	// With no coordinator to tidy up, readers must pass over the answers themselves.
	coordinator.terminate()
	before, subjects := stored(t, js), []string{"myrmex.result." + running + ".best"}
	for subject := range before {
		subjects = append(subjects, subject)
	}
	answerTo(t, worker, wire.Marshal(changed), subjects...)
	answerTo(t, worker, wire.Marshal(invented), "myrmex.job.single."+invented.ID)
	testrig.Eventually(t, "the answers to be stored", func() bool { return stored(t, js)["myrmex.job.single."+invented.ID] > 0 })
	intact()
	again := testrig.Must(s.client.Submit(ctx, transport.Run{Input: input, Settings: brief}))(t).ID

	coordinator.start()
	testrig.SameResult(t, s.result(again).Result, result.Result)
	s.goesOn(running)
	answerTo(t, worker, wire.Marshal(changed), "myrmex.job.single."+running, "myrmex.event.job.single."+running)
	s.goesOn(running)
	testrig.Must(in.Cost(s.cancel(running).Tour))(t)
	testrig.Eventually(t, "one message on each subject", func() bool {
		now := stored(t, js)
		return now["myrmex.job.single."+invented.ID] == 0 && slices.Max(slices.Collect(maps.Values(now))) == 1
	})
	intact()

	denied := make(chan error, 1)
	worker.SetErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { denied <- err })
	testrig.Must(worker.SubscribeSync("_INBOX.private.>"))(t)
	if err := <-denied; !errors.Is(err, nats.ErrPermissionViolation) {
		t.Errorf("listening to the others' answers gave %v", err)
	}
}
