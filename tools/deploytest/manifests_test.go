package deploytest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	psa "k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
)

func TestEveryVariant(t *testing.T) {
	overlays, err := os.ReadDir(filepath.Join(manifestDir, "overlays"))
	check(t, err)
	variants := []string{"."}
	for _, overlay := range overlays {
		variants = append(variants, "overlays/"+overlay.Name())
	}
	for _, variant := range variants {
		t.Run(variant, func(t *testing.T) {
			m := render(t, variant)
			checkRestricted(t, m)
			checkServices(t, m)
			for name, w := range m.workloads() {
				t.Run(name, func(t *testing.T) { checkWorkload(t, m, w) })
			}
		})
	}
}

func checkRestricted(t *testing.T, m manifests) {
	namespace := named[*corev1.Namespace](t, m, "myrmex")
	if level := namespace.Labels[psa.EnforceLevelLabel]; level != string(psa.LevelRestricted) {
		t.Errorf("the namespace enforces %q", level)
	}
	for _, object := range m {
		if object != namespace && object.GetNamespace() != namespace.Name {
			t.Errorf("%T %s is in the namespace %q", object, object.GetName(), object.GetNamespace())
		}
	}
	evaluator, err := policy.NewEvaluator(policy.DefaultChecks(), nil)
	check(t, err)
	restricted := psa.LevelVersion{Level: psa.LevelRestricted, Version: psa.LatestVersion()}
	for name, w := range m.workloads() {
		if verdict := policy.AggregateCheckResults(evaluator.EvaluatePod(restricted, &w.ObjectMeta, &w.Spec)); !verdict.Allowed {
			t.Errorf("%s breaks the restricted profile: %s", name, verdict.ForbiddenDetail())
		}
	}
}

// checkServices also holds ports to their targets' numbers, which lets a DNS
// alias stand in for a Service under Docker.
func checkServices(t *testing.T, m manifests) {
	for _, service := range every[*corev1.Service](m) {
		for _, port := range service.Spec.Ports {
			serves := func(w workload) bool {
				return labels.SelectorFromSet(service.Spec.Selector).Matches(labels.Set(w.Labels)) && w.port(port.TargetPort.StrVal) == port.Port
			}
			if !slices.ContainsFunc(slices.Collect(maps.Values(m.workloads())), serves) {
				t.Errorf("no pod serves port %d of the Service %s", port.Port, service.Name)
			}
		}
	}
}

func checkWorkload(t *testing.T, m manifests, w workload) {
	c := w.container()
	for _, resource := range []corev1.ResourceName{corev1.ResourceCPU, corev1.ResourceMemory} {
		request, limit := c.Resources.Requests[resource], c.Resources.Limits[resource]
		if request.IsZero() || request.Cmp(limit) > 0 {
			t.Errorf("%s: request %s, limit %s", resource, &request, &limit)
		}
	}
	if !*c.SecurityContext.ReadOnlyRootFilesystem {
		t.Error("the root is writable")
	}
	for _, env := range c.Env {
		if env.ValueFrom != nil && env.ValueFrom.ConfigMapKeyRef != nil {
			if ref := env.ValueFrom.ConfigMapKeyRef; named[*corev1.ConfigMap](t, m, ref.Name).Data[ref.Key] == "" {
				t.Errorf("%s refers to nothing", env.Name)
			}
		}
		secret := strings.HasSuffix(env.Name, "_PASSWORD") || strings.HasSuffix(env.Name, "_TOKEN")
		if secret && env.Value != "" && !variable.MatchString(env.Value) {
			t.Errorf("%s has a default", env.Name)
		}
	}
	if w.selector == nil {
		return
	}
	if !selects(t, w.selector, w.Labels) {
		t.Error("its selector misses its pods")
	}
	if c.ReadinessProbe == nil || c.LivenessProbe == nil {
		t.Error("a probe is missing")
	}
	guards := func(b *policyv1.PodDisruptionBudget) bool { return selects(t, b.Spec.Selector, w.Labels) }
	if !slices.ContainsFunc(every[*policyv1.PodDisruptionBudget](m), guards) {
		t.Error("no disruption budget covers it")
	}
}

func TestStreamsAreReplicatedOnEveryServer(t *testing.T) {
	for variant, want := range map[string]int{".": 3, "overlays/keda": 3, "overlays/single-nats": 1} {
		m := render(t, variant)
		servers, replicas := m.workloads()["nats"].replicas, named[*corev1.ConfigMap](t, m, "myrmex").Data["stream-replicas"]
		if servers != want || replicas != strconv.Itoa(want) {
			t.Errorf("%s has %d servers and %s replicas, want %d", variant, servers, replicas, want)
		}
	}
}

// The tests run a server built from go.mod, so the pinned image must be that one.
func TestNATSImageIsTheTestedVersion(t *testing.T) {
	version := run(t, command(checkout(t).Root, "go", "list", "-m", "-f", "{{.Version}}", natsModule))
	want := "nats:" + strings.TrimPrefix(version, "v") + "-scratch"
	if got := render(t, ".").workloads()["nats"].container().Image; got != want {
		t.Errorf("the StatefulSet runs %s, want %s", got, want)
	}
	if !strings.Contains(read(t, composeFile), want) {
		t.Errorf("the Compose file does not run %s", want)
	}
}

// TestNetworkPolicies lists every connection that the policies leave open.
func TestNetworkPolicies(t *testing.T) {
	scrapes := []string{"monitoring > coordinator:8080", "monitoring > worker:8080"}
	own := slices.Concat(scrapes, []string{"campaign > nats:4222", "solve > nats:4222", "coordinator > nats:4222", "worker > nats:4222", "nats > nats:6222"})
	for variant, want := range map[string][]string{
		".":                      own,
		"overlays/single-nats":   own,
		"overlays/keda":          slices.Concat(own, []string{"keda > coordinator:8080"}),
		"overlays/existing-nats": slices.Concat(scrapes, []string{"campaign > elsewhere:4222", "solve > elsewhere:4222", "coordinator > elsewhere:4222", "worker > elsewhere:4222"}),
	} {
		m := render(t, variant)
		ends := map[string]end{
			"monitoring": {namespace: "monitoring"},
			"keda":       {namespace: "keda"},
			"elsewhere":  {namespace: "elsewhere", ports: []corev1.ContainerPort{{ContainerPort: 443}, {ContainerPort: 4222}}},
		}
		for name, w := range m.workloads() {
			ends[name] = end{"myrmex", w.Labels, w.container().Ports}
		}
		var got []string
		for fromName, from := range ends {
			for toName, to := range ends {
				for _, port := range to.ports {
					ours := from.namespace == "myrmex" || to.namespace == "myrmex"
					if ours && allows(t, m, networkingv1.PolicyTypeEgress, from, to, port.ContainerPort) &&
						allows(t, m, networkingv1.PolicyTypeIngress, to, from, port.ContainerPort) {
						got = append(got, fmt.Sprintf("%s > %s:%d", fromName, toName, port.ContainerPort))
					}
				}
			}
		}
		slices.Sort(got)
		if want := slices.Sorted(slices.Values(want)); !slices.Equal(got, want) {
			t.Errorf("%s allows\n%q, want\n%q", variant, got, want)
		}
	}
}

// end is a pod at one end of a connection.
type end struct {
	namespace string
	labels    map[string]string
	ports     []corev1.ContainerPort
}

// allows reports whether the policies on pod let it talk to other in one direction.
func allows(t *testing.T, m manifests, direction networkingv1.PolicyType, pod, other end, port int32) bool {
	fits := func(peers []networkingv1.NetworkPolicyPeer, ports []networkingv1.NetworkPolicyPort) bool {
		isOther := func(peer networkingv1.NetworkPolicyPeer) bool {
			inNamespace := other.namespace == pod.namespace
			if peer.NamespaceSelector != nil {
				inNamespace = selects(t, peer.NamespaceSelector, map[string]string{corev1.LabelMetadataName: other.namespace})
			}
			return inNamespace && (peer.PodSelector == nil || selects(t, peer.PodSelector, other.labels))
		}
		isPort := func(p networkingv1.NetworkPolicyPort) bool { return p.Port.IntVal == port }
		return (len(peers) == 0 || slices.ContainsFunc(peers, isOther)) && (len(ports) == 0 || slices.ContainsFunc(ports, isPort))
	}
	isolated, allowed := false, false
	for _, p := range every[*networkingv1.NetworkPolicy](m) {
		if p.Namespace != pod.namespace || !selects(t, &p.Spec.PodSelector, pod.labels) || !slices.Contains(p.Spec.PolicyTypes, direction) {
			continue
		}
		isolated = true
		for _, rule := range p.Spec.Ingress {
			allowed = allowed || direction == networkingv1.PolicyTypeIngress && fits(rule.From, rule.Ports)
		}
		for _, rule := range p.Spec.Egress {
			allowed = allowed || direction == networkingv1.PolicyTypeEgress && fits(rule.To, rule.Ports)
		}
	}
	return allowed || !isolated
}

func selects(t *testing.T, selector *metav1.LabelSelector, set map[string]string) bool {
	t.Helper()
	compiled, err := metav1.LabelSelectorAsSelector(selector)
	check(t, err)
	return compiled.Matches(labels.Set(set))
}
