//go:build unix

package faults

import (
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// occupy submits a campaign, and returns its id once it keeps so many slots busy.
func (s *system) occupy(slots int, in *gtsp.Instance, settings island.Settings) string {
	runs := testrig.Seeds(s.t, s.client, in, settings, 2*slots)
	id := testrig.Must(s.client.SubmitCampaign(s.t.Context(), transport.CampaignSpec{Runs: runs}))(s.t).ID
	testrig.Eventually(s.t, "the slots to be busy", func() bool { return s.coordinators[0].metric("myrmex_busy_slots") == float64(slots) })
	return id
}

func TestASmallJobGoesOnBesideEpochsThatNeverEnd(t *testing.T) {
	t.Parallel()
	s, in := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 1}), testrig.Instance(t, 60)
	s.occupy(1, in, island.Settings{Colony: colony.Params{Algorithm: colony.HACS}, MigrateEvery: 1 << 30, Stop: endless.Stop})
	id := testrig.Submit(t, s.client, in, endless)
	s.await(id, "it is no longer new", func(job transport.Job) bool { return job.Seconds > 6 })
	s.goesOn(id)
}

func TestOthersTakeOverASlowWorkersTasks(t *testing.T) {
	t.Parallel()
	s, in := newSystem(t, shape{embeddedNATS: true, coordinators: 1, workers: 2}), testrig.Instance(t, 300)
	quick, slow := s.workers[0], s.workers[1]
	settings := island.Settings{Islands: 2, MigrateEvery: 10, Stop: island.Stop{Iterations: 400}}
	stop := slow.crawl()
	got, _ := s.timed(in, settings)
	stop()
	testrig.SameResult(t, got, testrig.Must(island.Solve(t.Context(), in, settings))(t))
	// Had each kept to its island, they would have done equally many.
	const tasks = "myrmex_worker_tasks_total"
	if quick.metric("myrmex_worker_task_retries_total") == 0 || quick.metric(tasks) < 2*slow.metric(tasks) {
		t.Errorf("the quick worker did %v tasks, and the slow one %v", quick.metric(tasks), slow.metric(tasks))
	}
}
