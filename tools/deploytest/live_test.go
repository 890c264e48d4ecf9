package deploytest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

// lastRelease is the commit from which an upgrade is tested.
const lastRelease = "8495fba"

var (
	briefSolve   = []string{"solve", "/examples/drilling.gtsp", "--iterations=5", "--islands=2", "--json", "--quiet"}
	endlessSolve = []string{"solve", "/examples/drilling.gtsp", "--iterations=1000000000", "--migrate-every=1", "--detach"}
)

// TestLiveKubernetes follows docs/deployment.md.
func TestLiveKubernetes(t *testing.T) {
	k := openKubernetes(t)
	source := checkout(t)
	image := k.loadMyrmex(t, source)
	for _, scenario := range []struct {
		name string
		play func(in *installation, image string)
	}{
		{"KEDA", scaleWithKEDA},
		{"Values", changeValues},
		{"Upgrade", upgradeFromTheLastRelease},
		{"OtherNATS", useOneNATSAndAnExistingOne},
		{"Helm", installWithHelm},
	} {
		t.Run(scenario.name, func(t *testing.T) {
			if scenario.name == "KEDA" { // before the namespace, so that it goes after it
				k.needKEDA(t)
			}
			in := k.newInstallation(t)
			in.checkOut(source.Root, image)
			scenario.play(in, image)
		})
	}
}

func installWithHelm(in *installation, image string) {
	t := in.t
	in.helmInstall("image=" + image + ",retain=30d,ingress.host=myrmex.example.com")
	if summary := run(t, feeding(read(t, "../../examples/drilling.gtsp"), in.client("solve", "-"))); !strings.Contains(summary, "\ntour ") {
		t.Errorf("the first solve printed %q", summary)
	}
	secret := in.do("get", "secret/myrmex-credentials", "--output=jsonpath={.data}")

	runExamples(in)
	checkAlertsNameRealMetrics(in)
	losePortForward(in)
	jobs := in.seededJobs()
	disturb(in, jobs)

	leader := in.leader()
	jobs.during("a mistyped tag", func() {
		run(t, in.helmUpgrade("image="+image+"-mistyped"))
		in.awaitFailedPull("coordinator")
	})
	jobs.finish()
	if now := in.leader(); now != leader {
		t.Errorf("the lead went from %s to %s", leader, now)
	}

	run(t, in.helmUpgrade("image="+image))
	enlargeVolumes(in, jobs)
	if in.do("get", "secret/myrmex-credentials", "--output=jsonpath={.data}") != secret {
		t.Error("an upgrade has changed the passwords")
	}
	run(t, in.helm("uninstall", "myrmex", "--namespace", in.namespace))
	if claims := in.do("get", "pvc", "--output=name"); strings.Count(claims, "data-nats") != 3 {
		t.Errorf("uninstalling has left only %q", claims)
	}
}

// changeValues upgrades a release with one NATS server, which must keep its results.
func changeValues(in *installation, image string) {
	t := in.t
	in.helmInstall("image=" + image + ",nats.servers=1")
	id := in.insist("", "solve", "/examples/drilling.gtsp", "--iterations=5", "--detach")
	stored := decode[result](t, in.insist("", "wait", id, "--json"))
	if _, err := output(in.helmUpgrade("nats.servers=3")); err == nil || !strings.Contains(err.Error(), "would be lost") {
		t.Errorf("going to three servers gave %v", err)
	}

	changed := password()
	run(t, in.helmUpgrade("secret.values.worker-password="+changed+",secret.values.client-password="+changed, "--wait", waitLimit))
	in.insist("", briefSolve...)
	if now := decode[result](t, in.insist("", "wait", id, "--json", "--nats-user=client", "--nats-password="+changed)); !reflect.DeepEqual(now, stored) {
		t.Errorf("the stored result was %+v, and is %+v", stored, now)
	}
}

// enlargeVolumes takes the guide's steps. Whether the volumes grow is up to their driver.
func enlargeVolumes(in *installation, jobs *seededJobs) {
	t := in.t
	larger := `{"spec":{"resources":{"requests":{"storage":"30Gi"}}}}`
	if _, err := output(in.here("patch", "pvc", "data-nats-0", "data-nats-1", "data-nats-2", "--patch", larger)); err != nil {
		t.Log("this storage class enlarges no volume: ", err)
	}
	capacity := in.metric(in.leader(), "myrmex_store_capacity_bytes")
	in.do("delete", "statefulset/nats", "--cascade=orphan")
	jobs.throughout("enlarging the volumes", in.helmUpgrade("nats.storage=30Gi", "--wait", waitLimit))
	jobs.throughout("restarting the coordinators", in.here("rollout", "restart", "deployment/coordinator"), in.here("rollout", "status", "deployment/coordinator", waitLimit))
	eventually(t, "a larger store", func() error {
		return failUnless(in.metric(in.leader(), "myrmex_store_capacity_bytes") > capacity, "it is still %v", capacity)
	})
}

func runExamples(in *installation) {
	t := in.t
	if summary := in.runExample("campaign"); !strings.Contains(summary, "drilling") {
		t.Errorf("the example campaign printed %q", summary)
	}
	in.do("apply", "--filename", filepath.Join(in.manifests, "solve", "tours.yaml"))
	logged := func() result {
		return decode[result](t, regexp.MustCompile(`(?m)^\{.*`).FindString(in.runExample("solve")))
	}
	solved := logged()

	// Another pod finds the tour on the volume.
	in.edit("solve/job.yaml", "[solve, /input/instance, --output=/tours/best.tour, --json, --quiet]", "[check, /input/instance, /tours/best.tour, --json]")
	if kept := logged(); len(solved.Tour) != 4 || kept.Cost != solved.Cost {
		t.Errorf("the example solve gave %+v, and kept %+v", solved, kept)
	}
}

func checkAlertsNameRealMetrics(in *installation) {
	for _, name := range regexp.MustCompile(`myrmex_\w+`).FindAllString(read(in.t, manifestDir+"/templates/monitoring.yaml"), -1) {
		if strings.HasPrefix(name, "myrmex_worker_") {
			in.metric(in.pods("worker")[0].Name, name)
		} else {
			in.metric(in.leader(), name)
		}
	}
}

// losePortForward solves from the user's own machine, deletes the pod at the far end, and forwards again.
func losePortForward(in *installation) {
	t := in.t
	program, err := checkout(t).Compile(t.Context(), ship.Platform{OS: runtime.GOOS, Arch: runtime.GOARCH}, "./cmd/myrmex", "myrmex")
	check(t, err)
	check(t, os.WriteFile(filepath.Join(in.dir, "myrmex"), program.Data, program.Mode))
	address := background(t, in.here("port-forward", "pod/nats-1", ":4222"))(`127\.0\.0\.1:\d+`)
	password := in.do("get", "secret/myrmex-credentials", `--output=go-template={{index .data "client-password" | base64decode}}`)
	myrmex := func(args ...string) *exec.Cmd {
		return in.command(slices.Concat([]string{filepath.Join(in.dir, "myrmex")}, args, []string{"--nats", address, "--nats-user=client", "--nats-password", password})...)
	}
	id := run(t, feeding(read(t, "../../examples/drilling.gtsp"), myrmex("solve", "-", "--islands=1", "--time-limit=1h", "--detach")))
	says := background(t, myrmex("wait", id))
	says("iteration")
	in.do("delete", "pod/nats-1")
	says("the connection to NATS is lost")
	in.awaitRollout()
	background(t, in.here("port-forward", "service/nats", strings.TrimPrefix(address, "127.0.0.1:")+":4222"))
	in.insist("", "cancel", id)
	says("\ntour ")
}

func disturb(in *installation, jobs *seededJobs) {
	settle := func() *exec.Cmd { return in.here("rollout", "status", "statefulset,deployment", waitLimit) }
	jobs.throughout("adding workers", in.here("scale", "deployment/worker", "--replicas=3"), settle())
	for _, part := range []string{"worker", "coordinator", "nats"} {
		pod := in.pods(part)[0].Name
		in.do("label", "pod", pod, "evicted=yes") // since a new NATS pod has the old one's name
		jobs.throughout("evicting "+pod, in.evict(pod), in.here("wait", "--for=delete", "pod", "--selector=evicted", waitLimit), settle())
	}
	jobs.throughout("removing a worker", in.here("scale", "deployment/worker", "--replicas=2"), settle())
	jobs.throughout("deleting the leading coordinator", in.here("delete", "pod", in.leader(), "--now"), settle())
	jobs.throughout("deleting a NATS pod", in.here("delete", "pod/nats-2", "--now"), settle())
	jobs.throughout("restarting all in turn", in.here("rollout", "restart", "statefulset,deployment"), settle())
}

func upgradeFromTheLastRelease(in *installation, image string) {
	t, current, old := in.t, in.manifests, in.t.TempDir()
	run(t, command(checkout(t).Root, "sh", "-c", `git archive "$0" | tar --extract --directory "$1"`, lastRelease, old))
	in.checkOut(old, in.loadMyrmex(t, ship.Source{Root: old, Version: lastRelease}))
	in.createSecret(password())
	in.apply(".")
	in.awaitRollout()
	in.runExample("campaign")
	finished := in.insist("", "solve", "/examples/drilling.gtsp", "--iterations=5", "--detach")
	stored := decode[result](t, in.insist("", "wait", finished, "--json"))
	running := in.insist("", append(endlessSolve, "--islands=2")...)
	before := awaitJob(t, in, running, 10)

	in.manifests = current
	in.apply(".")
	in.awaitRollout()
	after := awaitJob(t, in, running, awaitJob(t, in, running, 0).Iterations+10)
	in.insist("", "cancel", running)
	if ended := decode[result](t, in.insist("", "wait", running, "--json")); after.State != "running" || ended.Cost > before.Cost {
		t.Errorf("the job went from %+v to %+v, and ended at %v", before, after, ended.Cost)
	}
	if now := decode[result](t, in.insist("", "wait", finished, "--json")); !reflect.DeepEqual(now, stored) {
		t.Errorf("the stored result was %+v, and is %+v", stored, now)
	}
	if status := in.insist("", "workers", "--json"); strings.Contains(status, lastRelease) || !strings.Contains(status, testVersion) {
		t.Errorf("%s does not run everywhere: %s", image, status)
	}
	in.runExample("campaign")
}

// useOneNATSAndAnExistingOne has the server of one overlay be the other's existing one.
func useOneNATSAndAnExistingOne(host *installation, image string) {
	t, shared := host.t, password()
	host.createSecret(shared)
	host.apply("overlays/single-nats")
	host.awaitRollout()
	want := decode[result](t, host.insist("", briefSolve...))
	host.do("delete", "deployment,networkpolicy", "--all", "--cascade=foreground")

	guest := host.newInstallation(t)
	guest.checkOut(checkout(t).Root, image)
	guest.edit("overlays/existing-nats/kustomization.yaml", "nats.nats.svc", "nats."+host.namespace+".svc", "stream-replicas=3", "stream-replicas=1")
	guest.createSecret(shared)
	guest.apply("overlays/existing-nats")
	guest.awaitRollout()
	if got := decode[result](t, guest.insist("", briefSolve...)); len(want.Tour) == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("the overlays gave %+v and %+v", want, got)
	}
}

// scaleWithKEDA logs its times and does not judge them, since they depend on the machine.
func scaleWithKEDA(in *installation, _ string) {
	t := in.t
	in.createSecret(password())
	in.apply("overlays/keda")
	in.awaitRollout()
	in.awaitWanted(0)
	upAndDown := func(when string) {
		began := time.Now()
		id := in.insist("", append(endlessSolve, "--islands=100")...)
		in.awaitWanted(50)
		up := time.Since(began)
		awaitJob(t, in, id, 0)
		began = time.Now()
		in.insist("", "cancel", id)
		in.awaitWanted(0)
		t.Logf("%s: 50 workers were wanted %.1f s after submitting, and none %.1f s after the end", when, up.Seconds(), time.Since(began).Seconds())
	}
	upAndDown("with three NATS servers")
	in.do("set", "image", "pod/nats-0", "nats="+localRegistry+"missing")
	in.awaitFailedPull("nats")
	upAndDown("with nats-0 down")
	steps := in.do("get", "events", "--field-selector=reason=SuccessfulRescale", "--output=jsonpath={.items[*].message}")
	if sizes := regexp.MustCompile(`New size: (\d+)`).FindAllStringSubmatch(steps, -1); len(sizes) == 0 ||
		slices.ContainsFunc(sizes, func(size []string) bool { return size[1] != "50" && size[1] != "1" }) {
		t.Errorf("the autoscaler took these steps: %s", steps)
	}

	in.do("delete", "service/coordinator") // so that the fallback must start a worker
	in.insist("", briefSolve...)
}

func (in *installation) awaitWanted(workers int) {
	in.t.Helper()
	in.do("wait", "deployment/worker", fmt.Sprint("--for=jsonpath={.spec.replicas}=", workers), waitLimit)
}

func (in *installation) awaitFailedPull(part string) {
	eventually(in.t, "a missing image", func() error {
		failed := slices.ContainsFunc(in.pods(part), func(p corev1.Pod) bool {
			return slices.ContainsFunc(p.Status.ContainerStatuses, func(c corev1.ContainerStatus) bool {
				return c.State.Waiting != nil && strings.Contains(c.State.Waiting.Reason, "Image")
			})
		})
		return failUnless(failed, "no %s pod misses one", part)
	})
}

// evict goes through the disruption budgets, as kubectl drain does.
func (in *installation) evict(pod string) *exec.Cmd {
	eviction := fmt.Sprintf(`{"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": %q}}`, pod)
	return feeding(eviction, in.kubectl("create", "--filename=-", "--raw", fmt.Sprintf("/api/v1/namespaces/%s/pods/%s/eviction", in.namespace, pod)))
}
