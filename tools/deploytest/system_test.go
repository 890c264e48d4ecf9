package deploytest

import (
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
)

// variable is a reference that Kubernetes expands in commands and the environment.
var variable = regexp.MustCompile(`\$\((\w+)\)`)

var secretKeys = []string{"coordinator-password", "worker-password", "client-password", "route-password", "dashboard-token"}

// noUpstreamDNS makes the name of a stopped container fail inside its network.
const noUpstreamDNS = "127.0.0.1"

// system runs rendered manifests under Docker, on an internal network. A pod
// becomes a container, a Service a DNS alias, and a volume a folder.
type system struct {
	t         *testing.T
	manifests manifests
	network   string
	dir       string
	secrets   map[string]string // as docs/deployment.md has the user create them
	pods      map[string][]*pod // by workload
}

// deploy starts a variant of deploy/k8s with that many workers, and waits until it is ready.
func deploy(t *testing.T, variant string, workers int) *system {
	needImages(t)
	s := &system{
		t: t, manifests: render(t, variant), network: uniqueName(), dir: t.TempDir(),
		secrets: map[string]string{}, pods: map[string][]*pod{},
	}
	for _, key := range secretKeys {
		s.secrets["myrmex-credentials/"+key] = password()
	}
	docker(t, "network", "create", "--internal", s.network)
	t.Cleanup(s.remove)

	// NATS comes last, because Kubernetes promises no order.
	workloads := s.manifests.workloads()
	for range workers {
		s.add("worker", workloads["worker"])
	}
	for _, name := range []string{"coordinator", "nats"} {
		for range workloads[name].replicas {
			s.add(name, workloads[name])
		}
	}
	for _, p := range s.allPods() {
		p.awaitReady()
	}
	return s
}

// password is what openssl rand -hex gives, with a start that reads as a number.
func password() string {
	random := make([]byte, 15)
	rand.Read(random)
	return "4e" + hex.EncodeToString(random)
}

func (s *system) allPods() []*pod {
	return slices.Concat(s.pods["nats"], s.pods["coordinator"], s.pods["worker"])
}

// add starts one more pod of a workload.
func (s *system) add(name string, w workload) *pod {
	p := &pod{system: s, workload: w, name: fmt.Sprintf("%s-%d", name, len(s.pods[name]))}
	s.pods[name] = append(s.pods[name], p)
	docker(s.t, slices.Concat([]string{"run", "--detach", "--name", p.id()}, p.runArgs())...)
	return p
}

// remove checks the logs for secrets, shows them after a failure, and leaves nothing behind.
func (s *system) remove() {
	logs := map[string]string{}
	for _, p := range s.allPods() {
		logs[p.name] = p.logs()
		for key, secret := range s.secrets {
			if strings.Contains(logs[p.name], secret) {
				s.t.Errorf("%s logged %s", p.name, key)
			}
		}
	}
	if s.t.Failed() {
		for _, p := range s.allPods() {
			lines := strings.Split(logs[p.name], "\n")
			s.t.Logf("the last lines of %s:\n%s", p.name, strings.Join(lines[max(0, len(lines)-40):], "\n"))
		}
	}
	if containers := strings.Fields(docker(s.t, "ps", "--all", "--quiet", "--filter", "label="+s.network)); len(containers) > 0 {
		// A client that has just ended may be gone already; the next line notices any that stay.
		_, _ = output(command("", append([]string{"docker", "rm", "--force"}, containers...)...))
	}
	docker(s.t, "network", "rm", s.network)
}

// runArgs translates the pod's specification into arguments of docker run.
func (p *pod) runArgs() []string {
	c, security := p.container(), p.Spec.SecurityContext
	args := []string{
		"--pull=never", "--label", p.network, "--network", p.network, "--dns", noUpstreamDNS, "--hostname", p.name,
		fmt.Sprintf("--user=%d:%d", *security.RunAsUser, *security.RunAsGroup),
		fmt.Sprint("--read-only=", *c.SecurityContext.ReadOnlyRootFilesystem),
		fmt.Sprint("--security-opt=no-new-privileges=", !*c.SecurityContext.AllowPrivilegeEscalation),
		fmt.Sprint("--memory=", c.Resources.Limits.Memory().Value()),
		"--cpu-period=100000", fmt.Sprint("--cpu-quota=", 100*c.Resources.Limits.Cpu().MilliValue()),
	}
	for _, capability := range c.SecurityContext.Capabilities.Drop {
		args = append(args, "--cap-drop", string(capability))
	}
	for _, alias := range p.aliases() {
		args = append(args, "--network-alias", alias)
	}
	for _, mount := range c.VolumeMounts {
		args = append(args, p.mountArgs(mount)...)
	}

	env := map[string]string{}
	expand := func(text string) string {
		return variable.ReplaceAllStringFunc(text, func(reference string) string {
			return p.lookUp(env, variable.FindStringSubmatch(reference)[1])
		})
	}
	for _, v := range c.Env {
		env[v.Name] = expand(v.Value)
		if v.ValueFrom != nil {
			env[v.Name] = p.valueFrom(v.ValueFrom)
		}
		args = append(args, "--env", v.Name+"="+env[v.Name])
	}

	if len(c.Command) > 0 {
		args = append(args, "--entrypoint=") // a command replaces the image's
	}
	if strings.HasPrefix(c.Image, "nats:") {
		args = append(args, natsImage)
	} else {
		args = append(args, myrmexImage)
	}
	for _, arg := range slices.Concat(c.Command, c.Args) {
		args = append(args, expand(arg))
	}
	return args
}

func (p *pod) valueFrom(source *corev1.EnvVarSource) string {
	switch {
	case source.SecretKeyRef != nil:
		return p.lookUp(p.secrets, source.SecretKeyRef.Name+"/"+source.SecretKeyRef.Key)
	case source.ConfigMapKeyRef != nil:
		return p.lookUp(named[*corev1.ConfigMap](p.t, p.manifests, source.ConfigMapKeyRef.Name).Data, source.ConfigMapKeyRef.Key)
	default:
		return p.lookUp(map[string]string{"metadata.name": p.name}, source.FieldRef.FieldPath)
	}
}

func (p *pod) lookUp(values map[string]string, key string) string {
	value, ok := values[key]
	if !ok {
		p.t.Fatalf("%s refers to %s, which is not defined", p.name, key)
	}
	return value
}

// aliases are the names that the Services give the pod.
func (p *pod) aliases() []string {
	var names []string
	for _, service := range every[*corev1.Service](p.manifests) {
		if labels.SelectorFromSet(service.Spec.Selector).Matches(labels.Set(p.Labels)) {
			names = append(names, service.Name)
			if service.Name == p.subdomain && service.Spec.ClusterIP == corev1.ClusterIPNone {
				names = append(names, p.name+"."+service.Name)
			}
		}
	}
	return names
}

// mountArgs mounts a ConfigMap or a claim from a folder of the pod's own.
func (p *pod) mountArgs(mount corev1.VolumeMount) []string {
	dir := filepath.Join(p.dir, p.name, mount.Name)
	check(p.t, os.MkdirAll(dir, 0o755))
	args := []string{fmt.Sprintf("--mount=type=bind,source=%s,target=%s,readonly=%t", dir, mount.MountPath, mount.ReadOnly)}

	for _, volume := range p.Spec.Volumes {
		if volume.Name == mount.Name {
			for name, content := range named[*corev1.ConfigMap](p.t, p.manifests, volume.ConfigMap.Name).Data {
				check(p.t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
			}
			return args
		}
	}
	if !slices.ContainsFunc(p.claims, func(c corev1.PersistentVolumeClaim) bool { return c.Name == mount.Name }) {
		p.t.Fatalf("%s mounts %s, which is not defined", p.name, mount.Name)
	}
	// As in Kubernetes, a volume belongs to root and only fsGroup lets the pod write.
	if os.Geteuid() != 0 {
		p.t.Skip("needs root, to hand a volume to a pod")
	}
	if group := p.Spec.SecurityContext.FSGroup; group != nil {
		check(p.t, os.Chown(dir, 0, int(*group)))
		check(p.t, os.Chmod(dir, 0o775))
		args = append(args, fmt.Sprint("--group-add=", *group))
	}
	return args
}
