package compat

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

const httpToken = "a-token-for-tests"

// release is a folder of testdata, and programs that run on a copy of its files.
type release struct {
	t        *testing.T
	folder   string
	programs string
	work     string
	// ids names the jobs and campaigns in the store. "$name" stands for one in a
	// command or a route.
	ids        map[string]string
	nats, http string
}

// forEachRelease runs test with today's programs.
func forEachRelease(t *testing.T, test func(*testing.T, *release)) {
	for _, name := range []string{"coordinator", "worker"} {
		testenv.Binary(t, name)
	}
	programs := filepath.Dir(testenv.Binary(t, "myrmex"))
	folders := testrig.Must(filepath.Glob(filepath.Join("testdata", "v*")))(t)
	if len(folders) == 0 {
		t.Fatal("testdata holds no release")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			test(t, openRelease(t, folder, programs))
		})
	}
}

func openRelease(t *testing.T, folder, programs string) *release {
	r := newRelease(t, folder, programs)
	testrig.Check(t, json.Unmarshal(r.recorded("ids.json"), &r.ids))
	testrig.Check(t, os.CopyFS(r.work, os.DirFS(filepath.Join(folder, "outputs"))))
	store := testrig.Must(zip.OpenReader(filepath.Join(folder, "store.zip")))(t)
	defer store.Close()
	testrig.Check(t, os.CopyFS(filepath.Join(r.work, "store"), store))
	return r
}

func newRelease(t *testing.T, folder, programs string) *release {
	r := &release{t: t, folder: folder, programs: programs, work: t.TempDir(), ids: map[string]string{}}
	testrig.Check(t, os.CopyFS(r.work, os.DirFS(filepath.Join(folder, "inputs"))))
	return r
}

func (r *release) recorded(path ...string) []byte {
	r.t.Helper()
	return testrig.Must(os.ReadFile(filepath.Join(r.folder, filepath.Join(path...))))(r.t)
}

func (r *release) has(path ...string) bool {
	_, err := os.Stat(filepath.Join(r.folder, filepath.Join(path...)))
	return err == nil
}

func (r *release) expand(text string) string {
	return os.Expand(text, func(name string) string { return r.ids[name] })
}

func (r *release) command(line string) *exec.Cmd {
	args := strings.Fields(r.expand(line))
	cmd := exec.CommandContext(testrig.Context(r.t), filepath.Join(r.programs, args[0]), args[1:]...)
	cmd.Dir = r.work
	cmd.Env = []string{"HOME=" + r.work} // where a coordinator leaves its token for the others
	if args[0] != "coordinator" {
		cmd.Env = append(cmd.Env, "MYRMEX_NATS="+r.nats)
	}
	return cmd
}

// exits runs a command that must end with code, and returns its standard output.
func (r *release) exits(code int, line string) []byte {
	r.t.Helper()
	var stderr bytes.Buffer
	cmd := r.command(line)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != code {
		r.t.Fatalf("%s: got %v, want exit code %d\n%s", line, err, code, &stderr)
	}
	return out
}

func (r *release) run(line string) []byte {
	r.t.Helper()
	return r.exits(0, line)
}

// start runs a service until kill is called or the test ends.
func (r *release) start(line string) (kill func()) {
	var log bytes.Buffer
	cmd := r.command(line)
	cmd.Stderr = &log
	testrig.Check(r.t, cmd.Start())
	kill = func() {
		_ = cmd.Process.Kill() // it may have been killed before
		_ = cmd.Wait()
	}
	r.t.Cleanup(func() {
		kill()
		if r.t.Failed() {
			r.t.Logf("the log of %s:\n%s", line, &log)
		}
	})
	return kill
}

func (r *release) startCoordinator() (kill func()) {
	r.nats, r.http = testrig.FreeAddress(r.t), testrig.FreeAddress(r.t)
	kill = r.start("coordinator --store-dir store --nats-listen " + r.nats + " --http " + r.http + " --http-token " + httpToken)
	testrig.Eventually(r.t, "the coordinator", func() bool {
		ready, _ := r.fetch("/readyz")
		_, metrics := r.fetch("/metrics")
		return ready == http.StatusOK && bytes.Contains(metrics, []byte("\nmyrmex_jobs{")) && bytes.Contains(metrics, []byte("\nmyrmex_queue_depth "))
	})
	return kill
}

func (r *release) startWorker(slots int) (kill func()) {
	kill = r.start(fmt.Sprint("worker --slots ", slots))
	testrig.Eventually(r.t, "the worker", func() bool { return get[struct{ Workers int }](r, "/api/status").Workers > 0 })
	return kill
}

// fetch returns the status 0 if the coordinator does not answer.
func (r *release) fetch(route string) (status int, body []byte) {
	request := testrig.Must(http.NewRequestWithContext(r.t.Context(), http.MethodGet, "http://"+r.http+r.expand(route), nil))(r.t)
	request.Header.Set("Authorization", "Bearer "+httpToken)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, nil
	}
	defer response.Body.Close()
	return response.StatusCode, testrig.Must(io.ReadAll(response.Body))(r.t)
}

func (r *release) page(route string) []byte {
	r.t.Helper()
	status, body := r.fetch(route)
	if status != http.StatusOK {
		r.t.Fatalf("%s answered %d: %s", route, status, body)
	}
	return body
}

func get[T any](r *release, route string) T {
	r.t.Helper()
	return decode[T](r.t, r.page(route))
}

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return value
}

// job has the fields that results and the API's jobs share.
type job struct {
	Cost       float64
	Iterations int
	State      string
	StopReason string `json:"stop_reason"`
	Limits     struct{ Iterations int }
	History    []struct{ Seconds, Cost float64 }
}

type campaign struct{ Runs, Ended, Failed int }
