//go:build unix

package faults

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testlink"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// matrixFile writes an instance that is large to send and quick to solve.
func matrixFile(t testing.TB, nodes int) string {
	const clusterSize = 10
	text := fmt.Appendf(nil, "TYPE: AGTSP\nDIMENSION: %d\nGTSP_SETS: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n",
		nodes, nodes/clusterSize)
	random := rand.New(rand.NewPCG(1, 2))
	for range nodes * nodes {
		text = fmt.Appendln(text, 1+random.IntN(999_999))
	}
	text = append(text, "GTSP_SET_SECTION\n"...)
	for i, cluster := range testrig.Clusters(nodes, nodes/clusterSize) {
		text = fmt.Append(text, i+1)
		for _, node := range cluster {
			text = fmt.Append(text, " ", node+1)
		}
		text = append(text, " -1\n"...)
	}
	path := filepath.Join(t.TempDir(), "matrix.gtsp")
	testrig.Check(t, os.WriteFile(path, text, 0o600))
	return path
}

// solveOverLinks submits a job through one link, and then has it solved by a
// worker behind another. It returns the instance's bytes and both times.
func solveOverLinks(t testing.TB, nodes int, slow testlink.Shape) (size int, submitting, solving time.Duration) {
	s := newSystem(t, shape{coordinators: 1})
	file, client, worker := matrixFile(t, nodes), testlink.New(t, s.address, slow), testlink.New(t, s.address, slow)
	s.binary("myrmex") // so that building is not timed
	s.binary("worker")

	began := time.Now()
	id := s.myrmex("solve", file, "--nats", client.Address(), "--detach", "--islands", "1", "--iterations", "1").ok(t).stdout
	submitting, began = time.Since(began), time.Now()
	far := s.addWorker("--nats", worker.Address())
	job := testrig.Must(s.client.Wait(testrig.Context(t), id, nil))(t)
	solving = time.Since(began)

	size = int(testrig.Must(testrig.Wire(s.client).BlobSize(t.Context(), job.Input.Instance))(t))
	up, _ := client.Carried()
	_, down := worker.Carried()
	if min(up, down) < size || max(up, down) > size*11/10 {
		t.Errorf("for an instance of %d bytes, the client sent %d and the worker received %d", size, up, down)
	}
	if far.logged("lost the connection") {
		t.Error("the worker lost its connection")
	}
	if got, want := len(s.result(id).Tour), job.Input.Clusters; got != want {
		t.Errorf("the tour has %d nodes, want %d", got, want)
	}
	return size, submitting, solving
}

func TestAClientAndAWorkerOnSlowLinks(t *testing.T) {
	t.Parallel()
	solveOverLinks(t, 520, testlink.Shape{Rate: 2e6, Delay: 20 * time.Millisecond})
}

// BenchmarkSlowLinks gives the times for 13.6 MB at 3 Mbit/s, as multiples of the link's own.
func BenchmarkSlowLinks(b *testing.B) {
	slow := testlink.Shape{Rate: 3e6, Delay: 50 * time.Millisecond}
	for b.Loop() {
		size, submitting, solving := solveOverLinks(b, 1844, slow)
		b.Logf("%d bytes: the link needs %v, submitting took %v and solving %v", size, slow.Time(size), submitting, solving)
		b.ReportMetric(float64(submitting)/float64(slow.Time(size)), "up")
		b.ReportMetric(float64(solving)/float64(slow.Time(size)), "down")
	}
}
