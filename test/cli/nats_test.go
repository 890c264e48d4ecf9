package cli

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const (
	serviceFlags = "--http 127.0.0.1:0"
	// endless never ends by itself, and costs little while it runs.
	endless = " --islands 1 --time-limit 1h --migrate-every 1"
)

// startCoordinator starts a coordinator and workers of one slot each, and waits until they are all there.
func (u *user) startCoordinator(url string, workers int) *process {
	u.t.Helper()
	coordinator := u.start("coordinator", serviceFlags+" --nats "+url)
	for range workers {
		u.startWorker(url)
	}
	testrig.Eventually(u.t, "the services", func() bool {
		list := u.start("myrmex", "workers --json --nats "+url)
		<-list.ended
		var status transport.Status
		if list.line() != "" {
			list.decode(&status)
		}
		return status.Coordinator && len(status.Workers) == workers
	})
	return coordinator
}

func (u *user) startWorker(url string) { u.start("worker", serviceFlags+" --slots 1 --nats "+url) }

// startServices starts NATS, a coordinator and workers, and returns the URL.
func (u *user) startServices(workers int) string {
	u.t.Helper()
	url := testrig.Server(u.t, embedded.Options{}).URL()
	u.startCoordinator(url, workers)
	return url
}

type listedJob struct {
	ID, Kind, State string
	Cost            *float64
	Ended           int
}

func (u *user) jobs() []listedJob {
	u.t.Helper()
	var list struct{ Jobs []listedJob }
	u.run(0, "jobs --json").decode(&list)
	return list.Jobs
}

func (u *user) awaitTour() (job listedJob) {
	u.t.Helper()
	testrig.Eventually(u.t, "a first tour", func() bool {
		if jobs := u.jobs(); len(jobs) > 0 {
			job = jobs[0]
		}
		return job.Cost != nil
	})
	return job
}

func TestWaitPrintsWhatSolveWouldHave(t *testing.T) {
	u := newUser(t)
	u.write("picks.csv", "id,sku,x,y\ndock,depot,0,0\nA,bolts,3,4\nB,bolts,30,40\nC,nuts,3,0\n")
	want := u.solve("picks.csv --start dock --open --islands 1 --output direct.csv")

	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	id := u.run(0, "solve picks.csv --start dock --open --detach --json").line()
	if !regexp.MustCompile(`^[0-9a-f-]{36}$`).MatchString(id) {
		t.Fatalf("--detach printed %q, want an id alone", id)
	}
	u.write("picks.csv", "no longer needed")
	first := u.run(0, "wait --json --output waited.csv --plot waited.svg", id)
	if got := first.result(); got.Job != id || got.Cost != 7 || !slices.Equal(got.Labels, []string{"dock", "C", "A"}) || got.Instance != want.Instance {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if u.read("waited.csv") != u.read("direct.csv") || !strings.Contains(u.read("waited.svg"), "<svg") {
		t.Errorf("wait wrote other files than solve:\n%s\n%s", u.read("waited.csv"), u.read("waited.svg"))
	}
	if again := u.run(0, "wait --json", id); again.line() != first.line() {
		t.Errorf("a second wait differs: %v\n%v", first, again)
	}
}

func TestGoingOnFromACoordinatorsJobsByShortIDs(t *testing.T) {
	u := newUser(t)
	u.generate("a.gtsp", 60, 1)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	good := u.solve("a.gtsp --iterations 30 --name monday")
	short := good.Job[len(good.Job)-8:]
	if waited := u.run(0, "wait --json", short).result(); waited.Job != good.Job || waited.Instance != good.Instance || !strings.Contains(u.run(0, "jobs").line(), " monday ") {
		t.Errorf("got %+v", waited)
	}
	const feeble = " --iterations 1 --algorithm hacs0 --ants 1 --initial-tour "
	if later := u.solve("a.gtsp --seeds 2" + feeble + short); later.Cost > good.Cost {
		t.Errorf("from %v, the cost rose to %v", good.Cost, later.Cost)
	}
	u.run(2, "solve a.gtsp"+feeble+"abcdef").says("no file.*not found")
	u.run(2, "delete", good.Job[:4]).says("fits 2 ids")

	type table struct {
		Job  string
		Runs []struct{ Cost float64 }
	}
	var first table
	u.run(0, "campaign a.gtsp --seeds 2 --iterations 30 --json --output rows.csv").decode(&first)
	for _, earlier := range []string{"rows.csv", first.Job[:8]} {
		var later table
		u.run(0, "campaign a.gtsp --seeds 2 --fresh --json"+feeble+earlier).decode(&later)
		if later.Runs[0].Cost > first.Runs[0].Cost || later.Runs[1].Cost > first.Runs[1].Cost {
			t.Errorf("from %s: %+v became %+v", earlier, first, later)
		}
	}
	u.run(0, "delete", short)
	u.run(1, "wait", short).says("not found")
}

func TestWaitKeepsTheExitCodeOfAJobWithNoTour(t *testing.T) {
	u := newUser(t)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	id := u.run(0, "solve --detach", inputsDir(t)+"/unreachable.gtsp").line()
	u.run(3, "wait", id).says("proved.*cluster 3")
}

func TestCancelKeepsTheTourAndDeleteRemovesIt(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	u = u.with("MYRMEX_NATS=" + u.startServices(1))
	id := u.run(0, "solve points.gtsp --detach"+endless).line()
	running := u.awaitTour()
	if table := u.run(0, "jobs").line(); running.ID != id || !regexp.MustCompile(id+` +solve .* running`).MatchString(table) {
		t.Errorf("job %s is not listed as running:\n%s", id, table)
	}
	u.run(1, "delete", id).says("still running.*myrmex cancel")

	u.run(0, "cancel", id)
	if got := u.run(0, "wait --json --output best.tour", id).result(); got.StopReason != "cancelled" || got.Cost > *running.Cost {
		t.Errorf("after a tour of %v, the cancelled job gives %+v", *running.Cost, got)
	}
	u.run(0, "check points.gtsp best.tour")
	u.run(0, "cancel", id).says("already ended")

	u.run(0, "delete", id)
	testrig.Eventually(t, "an empty list", func() bool { return len(u.jobs()) == 0 })
	for _, command := range []string{"wait", "cancel", "delete"} {
		u.run(1, command, id).says("not found")
	}
}

func TestMissingServicesAreNamed(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 30, 1)
	server := testrig.Server(u.t, embedded.Options{})
	url := server.URL()
	u = u.with("MYRMEX_NATS=" + url)
	u.run(1, "solve points.gtsp").says("no coordinator")

	coordinator := u.startCoordinator(url, 0)
	u.run(0, "solve points.gtsp --iterations 1 --detach").says("is running; work goes on")
	waiting := u.start("myrmex", "solve points.gtsp --iterations 1 --quiet")
	waiting.says("no worker")
	coordinator.kill()
	waiting.says("no coordinator")
	u.startCoordinator(url, 1)
	waiting.exits(0)
}

func TestCredentialsAreDemandedAndNeverShown(t *testing.T) {
	const right, wrong = "right-secret", "wrong-secret"
	for name, c := range map[string]struct {
		server embedded.Options
		flag   string
		env    []string
		inURL  string
	}{
		"token":    {embedded.Options{Token: right}, "--nats-token ", []string{"MYRMEX_NATS_TOKEN=" + right}, ""},
		"password": {embedded.Options{User: "ant", Password: right}, "--nats-user ant --nats-password ", []string{"MYRMEX_NATS_USER=ant", "MYRMEX_NATS_PASSWORD=" + right}, "ant:"},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.generate("points.gtsp", 30, 1)
			url := testrig.Server(u.t, c.server).URL()
			trusted := u.with(c.env...)
			trusted.startCoordinator(url, 1)
			solve := "solve points.gtsp --iterations 1 --nats "
			withSecret := func(secret string) string { return strings.Replace(url, "//", "//"+c.inURL+secret+"@", 1) }
			refused := []*process{u.run(1, solve+url), u.run(1, solve+url+" "+c.flag+wrong), u.run(1, solve+withSecret(wrong))}
			for _, p := range refused {
				p.says("(?i)credential|authoriz")
			}
			accepted := []*process{
				u.run(0, solve+url+" "+c.flag+right), u.run(0, solve+withSecret(right)),
				trusted.run(0, "jobs --json --nats "+url), trusted.run(0, "solve --help"),
			}
			for _, p := range append(refused, accepted...) {
				if strings.Contains(p.stdout.String()+p.stderr.String(), "-secret") {
					t.Errorf("a secret shows: %v", p)
				}
			}
		})
	}
}

func TestAJobSaysWhyItWaits(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	url := u.startServices(0)
	u = u.with("MYRMEX_NATS=" + url)
	u.start("worker", serviceFlags+" --slots 1 --memory 1KiB --nats "+url)
	solve := u.start("myrmex", "solve points.gtsp --islands 1 --iterations 2")
	solve.says("is waiting: .*--memory")
	if jobs := u.run(0, "jobs"); !strings.Contains(jobs.line(), "--memory") {
		t.Error(jobs)
	}
	u.startWorker(url)
	solve.exits(0)
}

func TestAFailedJobsTourIsWrittenAndTheCommandFails(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	url := testrig.Server(u.t, embedded.Options{}).URL()
	coordinator := u.startCoordinator(url, 1)
	u = u.with("MYRMEX_NATS=" + url)
	solve := u.start("myrmex", "solve points.gtsp --json --output best.tour"+endless)
	running := u.awaitTour()
	coordinator.kill()
	client := testrig.Connect(t, transport.Options{URL: url})
	job := testrig.Must(client.Job(t.Context(), running.ID))(t)
	// Without its instance a checkpoint cannot be read, so the job keeps the tour that it last showed.
	shown := testrig.Must(client.Result(t.Context(), job.ID))(t)
	testrig.Check(t, testrig.Wire(client).Clear(t.Context(), wire.BlobStream, job.Input.Instance))
	u.start("coordinator", serviceFlags+" --nats "+url)

	solve.exits(1).says("the job failed.*cannot load the job")
	if got := solve.result(); got.StopReason != "failed" || got.Error == "" || got.Cost != shown.Cost {
		t.Errorf("from the cost %v came %+v", shown.Cost, got)
	}
	u.run(0, "check points.gtsp best.tour")
	u.run(1, "wait", running.ID).says("cannot load the job")
}
