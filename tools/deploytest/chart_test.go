package deploytest

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"sigs.k8s.io/kustomize/api/provider"
	"sigs.k8s.io/kustomize/api/resmap"
	"sigs.k8s.io/kustomize/api/resource"
	"sigs.k8s.io/yaml"
)

var update = flag.Bool("update", false, "render kustomize's manifests anew from the chart, which builds Helm")

// renderedFrom gives the template of each manifest that is rendered from the chart.
var renderedFrom = map[string]string{
	"services/config.yaml":      "config.yaml",
	"services/coordinator.yaml": "coordinator.yaml",
	"services/network.yaml":     "network.yaml",
	"services/worker.yaml":      "worker.yaml",
	"nats/nats.yaml":            "nats.yaml",
	"overlays/keda/scaler.yaml": "keda.yaml",
}

// leftToKustomize are the values for what kustomize, or its user, does itself.
const leftToKustomize = "image=myrmex,secret.create=false,nats.configMap=nats"

var buildHelm = sync.OnceValues(func() (string, error) { return buildTools(helmPackage) })

func offlineHelm(t *testing.T, args ...string) *exec.Cmd {
	tools, err := buildHelm()
	check(t, err)
	cmd := exec.Command(filepath.Join(tools, "helm"), args...)
	cmd.Env = append(os.Environ(), "KUBECONFIG="+os.DevNull)
	return cmd
}

func template(t *testing.T, args ...string) *exec.Cmd {
	return offlineHelm(t, append([]string{"template", "myrmex", manifestDir, "--namespace=myrmex"}, args...)...)
}

// header ties a rendered manifest to the chart, so that a change of either shows without Helm.
func header(t *testing.T, source, body string) string {
	sum := sha256.New()
	for _, name := range []string{"values.yaml", "templates/_helpers.tpl", "templates/" + source} {
		fmt.Fprint(sum, read(t, filepath.Join(manifestDir, name)))
	}
	fmt.Fprint(sum, leftToKustomize, body)
	return fmt.Sprintf("# Rendered from the chart by: go -C tools test ./deploytest -run Rendered -update (sum %.8x)", sum.Sum(nil))
}

func TestManifestsAreRenderedFromTheChart(t *testing.T) {
	helmsComment := regexp.MustCompile(`(?m)^# Source: .*\n|^\n`)
	for file, source := range renderedFrom {
		path := filepath.Join(manifestDir, file)
		if *update {
			body := run(t, template(t, "--set="+leftToKustomize, "--set=keda.enabled=true", "--show-only=templates/"+source))
			body = helmsComment.ReplaceAllString(body, "") + "\n"
			check(t, os.WriteFile(path, []byte(header(t, source, body)+"\n"+body), 0o644))
		}
		if first, body, _ := strings.Cut(read(t, path), "\n"); first != header(t, source, body) {
			t.Errorf("%s or the chart has changed: edit only the chart, and run the command in that file's first line", file)
		}
	}
}

func TestTheIngressPublishesTheWholeDashboard(t *testing.T) {
	files, err := os.ReadDir("../../internal/ui/dashboard/web")
	check(t, err)
	for _, file := range files {
		if !strings.Contains(read(t, manifestDir+"/templates/ingress.yaml"), `"/`+file.Name()+`"`) {
			t.Errorf("it has no path /%s", file.Name())
		}
	}
}

// The overlays are written by hand, so each is held to the values that stand for it.
func TestLiveOverlaysEqualTheChart(t *testing.T) {
	needLive(t)
	small := ""
	for _, part := range []string{"nats", "coordinator", "worker"} {
		small += fmt.Sprintf(",%s.resources.requests.cpu=100m,%[1]s.resources.requests.memory=128Mi", part)
	}
	for variant, values := range map[string]string{
		".":                      "nats.servers=3",
		"overlays/keda":          "keda.enabled=true",
		"overlays/single-nats":   "nats.servers=1" + small,
		"overlays/existing-nats": "nats.existing.url=nats://nats.nats.svc:4222",
	} {
		got := contents(t, kustomize(t, filepath.Join(manifestDir, variant)))
		want := contents(t, parse(t, run(t, template(t, "--set=image=registry.example.com/myrmex:v1,secret.create=false", "--set="+values))))
		for name := range got {
			if !reflect.DeepEqual(got[name], want[name]) {
				t.Errorf("%s: kustomize gives %s as\n%v\nand the chart as\n%v", variant, name, got[name], want[name])
			}
		}
		if len(got) != len(want) {
			t.Errorf("%s has %d objects, and the chart %d", variant, len(got), len(want))
		}
	}
}

func parse(t *testing.T, text string) resmap.ResMap {
	objects, err := resmap.NewFactory(provider.NewDefaultDepProvider().GetResourceFactory()).NewResMapFromBytes([]byte(text))
	check(t, err)
	return objects
}

// contents leaves out the objects' metadata, the namespace, and each tool's way to
// notice a new configuration of NATS.
func contents(t *testing.T, objects resmap.ResMap) map[string]any {
	hash := regexp.MustCompile(`(name: nats)-\w{10}\b|(?m)^ +annotations:\n +checksum/config: .*\n|^ +checksum/settings: .*\n`)
	all := map[string]any{}
	for _, resource := range objects.Resources() {
		text, err := resource.AsYAML()
		check(t, err)
		var object map[string]any
		check(t, yaml.Unmarshal([]byte(strings.Replace(hash.ReplaceAllString(string(text), "$1"), "18432MB", "18GB", 1)), &object))
		name := fmt.Sprint(object["kind"], " ", object["metadata"].(map[string]any)["name"])
		delete(object, "metadata")
		if name != "Namespace myrmex" {
			all[name] = object
		}
	}
	return all
}

func TestLiveValues(t *testing.T) {
	needLive(t)
	run(t, offlineHelm(t, "lint", "--strict", "--set=image=myrmex", manifestDir))
	for values, want := range map[string]string{
		"retain=30d":                       `{ name: MYRMEX_RETAIN, value: "30d" }`,
		"nats.storage=1Ti":                 "max_file_store: 943718MB",
		"nats.resources.limits.memory=8Gi": "max_memory_store: 2048MB",
		"keda.enabled=true,worker.resources.limits.cpu=4":    `targetValue: "4"`,
		"keda.enabled=true,worker.resources.limits.cpu=500m": `targetValue: "1"`,
		"worker.replicas=50":                               "replicas: 50",
		"worker.args={--slots=3}":                          `"--slots=3"]`,
		"secret.values.worker-password=sesame":             `worker-password: "c2VzYW1l"`,
		"ingress.host=a.example.com,ingress.tlsSecret=tls": `secretName: "tls"`,
	} {
		if got := run(t, template(t, "--set=image=myrmex", "--set="+values)); !strings.Contains(got, want) {
			t.Errorf("%s gives no %s", values, want)
		}
	}
	for values, want := range map[string]string{
		"image=": "which image", "nats.servers=2": "servers", "nats.storage=20GB": "storage", "retain=month": "retain", "keda.enable=true": "enable",
	} {
		if _, err := output(template(t, "--set=image=myrmex", "--set="+values)); err == nil || !strings.Contains(strings.SplitN(err.Error(), "\n", 2)[1], want) {
			t.Errorf("%s gave %v", values, err)
		}
	}
}

func TestLiveAlertsFire(t *testing.T) {
	needLive(t)
	objects := parse(t, run(t, template(t, "--set=image=myrmex,monitoring.enabled=true", "--show-only=templates/monitoring.yaml"))).Resources()
	rules, err := objects[slices.IndexFunc(objects, func(r *resource.Resource) bool { return r.GetKind() == "PrometheusRule" })].GetFieldValue("spec")
	check(t, err)
	text, err := yaml.Marshal(rules)
	check(t, err)
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "rules.yaml"), text, 0o644))
	check(t, os.WriteFile(filepath.Join(dir, "alerts.yaml"), []byte(read(t, "testdata/alerts.yaml")), 0o644))
	run(t, command(dir, "promtool", "test", "rules", "alerts.yaml"))
}
