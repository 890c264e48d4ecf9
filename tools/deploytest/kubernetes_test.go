package deploytest

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/tarball"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

var (
	live        = flag.Bool("live", false, "run the tests that need Helm or a live Kubernetes")
	kubeContext = flag.String("context", "", "the kubectl context to use, such as kind-kind (default: start a Kubernetes in a container)")
	loadArchive = flag.String("load", "", "with -context, the command that loads an image from the archive named after it, such as 'kind load image-archive'")
)

const (
	toolsModule = "../kubernetes"
	helmPackage = "helm.sh/helm/v4/cmd/helm"
	kedaModule  = "github.com/kedacore/keda/v2"
	// localRegistry is in the names of loaded images, so that a node asks no other for them.
	localRegistry = "localhost/"
)

var linux = ship.Platform{OS: "linux", Arch: runtime.GOARCH}

func needLive(t *testing.T) {
	if !*live {
		t.Skip("left out without -live")
	}
}

// buildTools builds programs of tools/kubernetes into the folder that it returns, where they
// stay for the next run. It does without optimisation, which would take far longer than it saves.
func buildTools(packages ...string) (dir string, err error) {
	if dir, err = filepath.Abs(filepath.Join(toolsModule, "bin")); err != nil {
		return "", err
	}
	build := command(toolsModule, append([]string{
		"go", "build", "-trimpath", "-buildvcs=false", "-gcflags=all=-N -l -dwarf=false", "-gcflags=std=", "-ldflags=-s -w", "-o", dir + "/",
	}, packages...)...)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil { // which may take longer than output allows
		return "", fmt.Errorf("%s: %w\n%s", build, err, out)
	}
	return dir, nil
}

// kubernetes is a live Kubernetes cluster, and the place from which its user runs commands.
type kubernetes struct {
	// tools holds kubectl and helm, and dir the files of the tests. Commands see both.
	tools, dir string
	// node is the container in which the commands run, or "" for a context that the caller has named.
	node string
}

func openKubernetes(t *testing.T) *kubernetes {
	needLive(t)
	if (*kubeContext == "") != (*loadArchive == "") {
		t.Fatal("-context and -load go together")
	}
	tools, err := buildTools("./...", "tool")
	check(t, err)
	k := &kubernetes{tools: tools, dir: t.TempDir()}
	for _, program := range []string{"kubectl", "kubelet", "kube-apiserver", "kube-controller-manager", "kube-proxy", "kube-scheduler"} {
		check(t, os.Symlink(filepath.Join(k.tools, "kube"), filepath.Join(k.dir, program)))
	}
	if *kubeContext == "" {
		k.startNode(t)
	}
	return k
}

// startNode runs testdata/node.sh with this machine's programs, and with no more rights than it needs.
func (k *kubernetes) startNode(t *testing.T) {
	root, pause := t.TempDir(), localRegistry+"pause:1"
	for _, dir := range []string{"bin", "lib", "lib64", "sbin"} {
		check(t, os.Symlink("usr/"+dir, filepath.Join(root, dir)))
	}
	check(t, os.Mkdir(filepath.Join(root, "tmp"), 0o755))
	check(t, os.WriteFile(filepath.Join(root, "node.sh"), []byte(read(t, "testdata/node.sh")), 0o755))
	archive := filepath.Join(t.TempDir(), "node.tar")
	run(t, command(root, "tar", "--create", "--file", archive, "."))
	k.node = uniqueName()
	docker(t, "import", archive, k.node)
	t.Cleanup(func() { docker(t, "image", "rm", k.node) })

	args := []string{
		"create", "--name", k.node, "--hostname=node", "--pull=never", "--network=none", "--cgroupns=private",
		"--security-opt=seccomp=unconfined", "--device=/dev/kmsg:/dev/kmsg:r", "--tmpfs=/run:exec", "--volume=/var/lib",
		"--env=PATH=" + k.dir + ":" + k.tools + ":/usr/sbin:/usr/bin", "--env=KUBECONFIG=/etc/kubernetes/config", "--env=PAUSE_IMAGE=" + pause,
	}
	for _, capability := range []string{"SYS_ADMIN", "NET_ADMIN", "SYS_PTRACE", "DAC_READ_SEARCH", "SYSLOG", "SYS_NICE"} {
		args = append(args, "--cap-add", capability)
	}
	for _, dir := range []string{"/usr", "/etc/alternatives", k.tools, k.dir} {
		args = append(args, fmt.Sprintf("--mount=type=bind,source=%s,target=%[1]s,readonly", dir))
	}
	docker(t, append(args, k.node, "/node.sh")...)
	t.Cleanup(func() {
		if t.Failed() {
			logs := t.TempDir()
			t.Log(output(command(logs, "sh", "-c", `docker logs "$0" 2>&1; docker cp "$0":/var/log/. . && tail -n 5 *.log`, k.node)))
		}
		docker(t, "rm", "--force", "--volumes", k.node)
	})
	docker(t, "start", k.node)
	eventually(t, "the node", func() error {
		if docker(t, "inspect", "--format={{.State.Running}}", k.node) != "true" {
			t.Fatal("the node has stopped")
		}
		_, err := output(k.kubectl("wait", "--for=condition=Ready", "node/node"))
		return err
	})
	k.loadProgram(t, pause, "/pause", filepath.Join(k.tools, "pause"))
	server, err := checkout(t).Compile(t.Context(), linux, natsModule, "nats-server")
	check(t, err)
	k.loadFile(t, render(t, ".").workloads()["nats"].container().Image, server)
}

func (k *kubernetes) command(args ...string) *exec.Cmd {
	if k.node == "" {
		return command("", args...)
	}
	return command("", append([]string{"docker", "exec", "--interactive", k.node}, args...)...)
}

// context is never empty, which would mean the user's current one.
func (k *kubernetes) context() string { return cmp.Or(*kubeContext, "node") }

func (k *kubernetes) kubectl(args ...string) *exec.Cmd {
	return k.command(append([]string{filepath.Join(k.dir, "kubectl"), "--context", k.context()}, args...)...)
}

func (k *kubernetes) helm(args ...string) *exec.Cmd {
	return k.command(append([]string{filepath.Join(k.tools, "helm"), "--kube-context", k.context()}, args...)...)
}

func (k *kubernetes) load(t *testing.T, reference string, image v1.Image) {
	tag, err := name.NewTag(reference)
	check(t, err)
	archive := filepath.Join(k.dir, "image.tar")
	check(t, tarball.WriteToFile(archive, tag, image))
	loader := strings.Fields(cmp.Or(*loadArchive, "ctr --namespace k8s.io images import"))
	run(t, k.command(slices.Concat(loader, []string{archive})...))
}

// loadFile loads an image that runs one program.
func (k *kubernetes) loadFile(t *testing.T, reference string, program ship.File) {
	image, err := ship.Scratch(linux, v1.Config{Entrypoint: []string{"/" + program.Name}, User: "65532"}, []ship.File{program})
	check(t, err)
	k.load(t, reference, image)
}

func (k *kubernetes) loadProgram(t *testing.T, reference, path, built string) {
	k.loadFile(t, reference, ship.File{Name: strings.TrimPrefix(path, "/"), Mode: 0o755, Data: []byte(read(t, built))})
}

// loadMyrmex builds the image as tools/image does, and returns its name.
func (k *kubernetes) loadMyrmex(t *testing.T, source ship.Source) string {
	image, err := source.Image(t.Context(), linux)
	check(t, err)
	reference := localRegistry + "myrmex-test:" + source.Version // which replaces an earlier run's
	k.load(t, reference, image)
	return reference
}

// needKEDA installs KEDA by its own manifests, unless the Kubernetes cluster has it.
func (k *kubernetes) needKEDA(t *testing.T) {
	if run(t, k.kubectl("get", "crd/scaledobjects.keda.sh", "--ignore-not-found")) != "" {
		return
	}
	module := run(t, command(toolsModule, "go", "list", "-m", "-f", "{{.Dir}}", kedaModule))
	manifests, err := kustomize(t, filepath.Join(module, "config", "minimal")).AsYaml()
	check(t, err)
	k.loadProgram(t, localRegistry+"keda:main", "/keda", filepath.Join(k.tools, "operator"))
	k.loadProgram(t, localRegistry+"keda-metrics-apiserver:main", "/keda-adapter", filepath.Join(k.tools, "adapter"))
	local := strings.NewReplacer("ghcr.io/kedacore/", localRegistry, "imagePullPolicy: Always", "imagePullPolicy: Never").Replace(string(manifests))
	t.Cleanup(func() { run(t, feeding(local, k.kubectl("delete", "--ignore-not-found", "--filename=-"))) })
	run(t, feeding(local, k.kubectl("create", "--filename=-")))
	run(t, k.kubectl("wait", "--for=condition=Available", waitLimit, "--namespace=keda", "deployment", "--all"))
	run(t, k.kubectl("wait", "--for=condition=Available", waitLimit, "apiservice/v1beta1.external.metrics.k8s.io"))
}
