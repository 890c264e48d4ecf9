package deploytest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
)

var waitLimit = "--timeout=" + (2 * patience).String()

// requests fit a Kubernetes cluster of two cores. Workers beyond a few stay pending.
var requests = map[string]string{"nats": "50m", "coordinator": "50m", "worker": "450m"}

// installation is Myrmex in a namespace of a live Kubernetes cluster.
type installation struct {
	*kubernetes
	t         *testing.T
	namespace string
	// manifests is the user's copy of deploy/k8s.
	manifests string
}

// newInstallation names a namespace, which goes with the test.
func (k *kubernetes) newInstallation(t *testing.T) *installation {
	in := &installation{kubernetes: k, t: t, namespace: uniqueName()}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(output(in.here("get", "pods")))
			t.Log(output(in.here("events", "--types=Warning")))
			t.Log(output(in.here("logs", "--selector=app.kubernetes.io/part-of=myrmex", "--prefix", "--tail=20", "--ignore-errors")))
		}
		run(t, k.kubectl("delete", "namespace", in.namespace, "--ignore-not-found", waitLimit))
	})
	return in
}

func (in *installation) here(args ...string) *exec.Cmd {
	return in.kubectl(append([]string{"--namespace", in.namespace}, args...)...)
}

func (in *installation) do(args ...string) string {
	in.t.Helper()
	return run(in.t, in.here(args...))
}

// checkOut copies a checkout's manifests, and edits their settings as the guide says.
func (in *installation) checkOut(root, image string) {
	in.manifests = filepath.Join(in.dir, uniqueName())
	check(in.t, os.CopyFS(in.manifests, os.DirFS(filepath.Join(root, "deploy", "k8s"))))
	repository, tag, _ := strings.Cut(image, ":")
	patches := "patches:\n"
	for name, cpu := range requests {
		patches += fmt.Sprintf(`  - target: { kind: Deployment|StatefulSet, name: %s }
    patch: '- { op: replace, path: /spec/template/spec/containers/0/resources/requests, value: { cpu: %s, memory: 128Mi } }'
`, name, cpu)
	}
	in.edit("settings/kustomization.yaml",
		"registry.example.com/myrmex", repository, "newTag: v1", "newTag: "+tag, "namespace: myrmex\n", "namespace: "+in.namespace+"\n"+patches)
}

func (in *installation) edit(file string, oldAndNew ...string) {
	path := filepath.Join(in.manifests, file)
	check(in.t, os.WriteFile(path, []byte(strings.NewReplacer(oldAndNew...).Replace(read(in.t, path))), 0o644))
}

// createSecret is the guide's first step with kustomize.
func (in *installation) createSecret(password string) {
	in.do("create", "namespace", in.namespace, "--save-config")
	lines := strings.Join(secretKeys, "="+password+"\n") + "=" + password
	run(in.t, feeding(lines, in.here("create", "secret", "generic", "myrmex-credentials", "--from-env-file=/dev/stdin")))
}

func (in *installation) apply(variant string, flags ...string) {
	in.t.Helper()
	in.do(append([]string{"apply", "--kustomize", filepath.Join(in.manifests, variant)}, flags...)...)
}

func (in *installation) helmInstall(values string) {
	for name, cpu := range requests {
		values += fmt.Sprintf(",%s.resources.requests.cpu=%s,%[1]s.resources.requests.memory=128Mi", name, cpu)
	}
	run(in.t, in.helm("install", "myrmex", in.manifests, "--namespace", in.namespace, "--create-namespace", "--set", values, "--wait", waitLimit))
}

func (in *installation) helmUpgrade(values string, flags ...string) *exec.Cmd {
	return in.helm(append([]string{"upgrade", "myrmex", in.manifests, "--namespace", in.namespace, "--reset-then-reuse-values", "--set", values}, flags...)...)
}

func (in *installation) awaitRollout() {
	in.t.Helper()
	in.do("rollout", "status", "statefulset,deployment", waitLimit)
}

// pods returns those of a part that are not being deleted.
func (in *installation) pods(part string) []corev1.Pod {
	list := decode[corev1.PodList](in.t, in.do("get", "pods", "--output=json", "--selector=app.kubernetes.io/name="+part))
	return slices.DeleteFunc(list.Items, func(p corev1.Pod) bool { return p.DeletionTimestamp != nil })
}

// metric waits until a pod has it.
func (in *installation) metric(pod, name string) (value float64) {
	in.t.Helper()
	eventually(in.t, name+" of "+pod, func() (err error) {
		value, err = in.readMetric(pod, name)
		return err
	})
	return value
}

func (in *installation) readMetric(pod, name string) (float64, error) {
	page, err := output(in.kubectl("get", "--raw", fmt.Sprintf("/api/v1/namespaces/%s/pods/%s:8080/proxy/metrics", in.namespace, pod)))
	if err != nil {
		return 0, err
	}
	return sumOf(page, name)
}

func (in *installation) leader() (name string) {
	eventually(in.t, "a leader", func() error {
		for _, pod := range in.pods("coordinator") {
			if leading, _ := in.readMetric(pod.Name, "myrmex_coordinator_leading"); leading == 1 {
				name = pod.Name
				return nil
			}
		}
		return errors.New("none says that it leads")
	})
	return name
}

// client runs myrmex in a coordinator's pod, as the guide does.
func (in *installation) client(args ...string) *exec.Cmd {
	return in.here(append([]string{"exec", "--stdin", "deployment/coordinator", "--", "myrmex"}, args...)...)
}

// insist repeats a command of myrmex, whose pod may be going away.
func (in *installation) insist(stdin string, args ...string) (out string) {
	in.t.Helper()
	eventually(in.t, "myrmex "+args[0], func() (err error) {
		out, err = output(feeding(stdin, in.client(args...)))
		return err
	})
	return out
}

func (in *installation) job(id string) (jobState, error) {
	for _, job := range decode[struct{ Jobs []jobState }](in.t, in.insist("", "jobs", "--json")).Jobs {
		if job.ID == id {
			return job, nil
		}
	}
	return jobState{}, errors.New("it is not listed")
}

func (in *installation) seededJobs() *seededJobs {
	return newSeededJobs(in.t, in, in.client)
}

// runExample runs an example Job, and returns its log.
func (in *installation) runExample(name string) string {
	in.t.Helper()
	in.apply(name, "--force")
	in.do("wait", "--for=jsonpath={.status.conditions[0].type}", waitLimit, "job/"+name) // which a failure has too
	log := in.do("logs", "job/"+name)
	if in.do("get", "job/"+name, "--output=jsonpath={.status.succeeded}") != "1" {
		in.t.Fatalf("the example %s has failed:\n%s", name, log)
	}
	return log
}
