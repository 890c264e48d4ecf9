//go:build unix

package faults

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// smallDisk is a system whose coordinator runs NATS on a disk that only it has mounted.
type smallDisk struct {
	*system
	coordinator *process
	filler      string
}

func newSmallDisk(t *testing.T) smallDisk {
	s, disk := emptySystem(t), t.TempDir()
	onDisk := []string{"unshare", "--map-root-user", "--mount", "sh", "-c", `mount -t tmpfs -o size=48m small "$0" && exec "$@"`, disk}
	if out, err := exec.Command(onDisk[0], append(onDisk[1:], "true")...).CombinedOutput(); err != nil {
		t.Skipf("needs a mount namespace: %v: %s", err, out)
	}
	coordinator := newProcess(t, append(s.environment(), "PATH="+os.Getenv("PATH")), append(onDisk,
		s.binary("coordinator"), "--http", "127.0.0.1:0", "--log-json", "--nats-listen", s.address, "--store-dir", filepath.Join(disk, "store"))...)
	s.coordinators = []*process{coordinator}
	s.addWorker()
	s.connect()
	return smallDisk{s, coordinator, filepath.Join("/proc", strconv.Itoa(coordinator.cmd.Process.Pid), "root", disk, "filler")}
}

// fill takes all the room that the disk has now.
func (d smallDisk) fill() {
	file := testrig.Must(os.OpenFile(d.filler, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600))(d.t)
	defer file.Close()
	if _, err := file.Write(make([]byte, 48<<20)); err == nil {
		d.t.Fatal("the disk is not full")
	}
}

func (d smallDisk) fillUntilNotReady() {
	testrig.Eventually(d.t, "the coordinator not to be ready", func() bool {
		d.fill()
		return d.coordinator.logged("no space left") && !d.coordinator.ready()
	})
}

func TestTheCoordinatorRecoversFromAFullDisk(t *testing.T) {
	t.Parallel()
	d, in := newSmallDisk(t), testrig.Instance(t, 60)
	done, running := testrig.Submit(t, d.client, in, brief), testrig.Submit(t, d.client, in, endless)
	want, before := d.result(done), d.goesOn(running)

	d.fillUntilNotReady()
	testrig.Eventually(t, "the store to count as full", func() bool { return testrig.Must(d.client.Status(t.Context()))(t).StoreFull })
	if _, err := d.client.Submit(t.Context(), transport.Run{Input: before.Input}); !errors.Is(err, transport.ErrStoreFull) {
		t.Errorf("a new job gave %v", err)
	}

	testrig.Check(t, os.Remove(d.filler))
	d.coordinator.awaitReady()
	testrig.SameResult(t, d.result(testrig.Submit(t, d.client, in, brief)).Result, want.Result)
	testrig.SameResult(t, d.result(done).Result, want.Result)
	d.goesOn(running)
	if result := d.cancel(running); result.Cost > *before.Progress.Cost {
		t.Errorf("it ended at %v, after it had reached %v", result.Cost, *before.Progress.Cost)
	}
	d.logsAreShort()
}

func TestJobsCanBeDeletedOnADiskThatStaysFull(t *testing.T) {
	t.Parallel()
	d := newSmallDisk(t)
	running := testrig.Submit(t, d.client, testrig.Instance(t, 60), endless)
	d.goesOn(running)
	d.fillUntilNotReady()
	testrig.Eventually(t, "a cancel", func() bool { return d.myrmex("cancel", running).code == 0 })
	d.result(running)
	d.myrmex("delete", running).ok(t)
}

// A deletion that cannot write all its marks leaves NATS unable even to stop.
func TestTheCoordinatorRecoversFromADeletionOnAFullDisk(t *testing.T) {
	t.Parallel()
	d, ctx := newSmallDisk(t), testrig.Context(t)
	js := testrig.Must(jetstream.New(d.plainNATS()))(t)
	testrig.Must(js.CreateStream(ctx, jetstream.StreamConfig{Name: "OTHER", Subjects: []string{"kept", "deleted"}}))(t)
	testrig.Must(js.Publish(ctx, "kept", nil))(t)
	for range 1000 {
		testrig.Must(js.Publish(ctx, "deleted", nil))(t)
	}
	d.fillUntilNotReady()
	testrig.Check(t, js.Conn().PublishRequest("$JS.API.STREAM.PURGE.OTHER", "_INBOX.unread", []byte(`{"filter":"deleted"}`)))
	testrig.Eventually(t, "the spare room to be given up", func() bool { return d.coordinator.logged("spare room") })

	testrig.Check(t, os.Remove(d.filler))
	testrig.Eventually(t, "every stream to answer", func() bool {
		_, err := js.Stream(t.Context(), "OTHER")
		return err == nil
	})
	d.coordinator.awaitReady()
	d.result(testrig.Submit(t, d.client, testrig.Instance(t, 30), brief))
	t.Log("the coordinator restarted its process:", d.coordinator.logged("restarting the process"))
}
