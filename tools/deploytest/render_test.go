package deploytest

import (
	"path/filepath"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/json"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/api/resmap"
	"sigs.k8s.io/kustomize/kyaml/filesys"
)

const manifestDir = "../../deploy/k8s"

// kinds makes an empty object of each kind that the manifests may use.
var kinds = map[string]func() metav1.Object{
	"v1 Namespace":                       func() metav1.Object { return new(corev1.Namespace) },
	"v1 ConfigMap":                       func() metav1.Object { return new(corev1.ConfigMap) },
	"v1 Service":                         func() metav1.Object { return new(corev1.Service) },
	"apps/v1 Deployment":                 func() metav1.Object { return new(appsv1.Deployment) },
	"apps/v1 StatefulSet":                func() metav1.Object { return new(appsv1.StatefulSet) },
	"batch/v1 Job":                       func() metav1.Object { return new(batchv1.Job) },
	"policy/v1 PodDisruptionBudget":      func() metav1.Object { return new(policyv1.PodDisruptionBudget) },
	"networking.k8s.io/v1 NetworkPolicy": func() metav1.Object { return new(networkingv1.NetworkPolicy) },
	"keda.sh/v1alpha1 ScaledObject":      func() metav1.Object { return new(scaledObject) },
}

// scaledObject is KEDA's resource, whose fields the live test leaves to KEDA to check.
type scaledObject struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata"`
	Spec              map[string]any `json:"spec"`
}

// manifests are the objects that kubectl apply -k would send.
type manifests []metav1.Object

// render runs kustomize on a folder of deploy/k8s and on the example Jobs,
// and decodes the objects as strictly as the API server does.
func render(t *testing.T, variant string) manifests {
	t.Helper()
	var all manifests
	for _, dir := range []string{variant, "campaign", "solve"} {
		for _, resource := range kustomize(t, filepath.Join(manifestDir, dir)).Resources() {
			empty, known := kinds[resource.GetApiVersion()+" "+resource.GetKind()]
			if !known {
				t.Fatalf("%s is of an unknown kind", resource.CurId())
			}
			data, err := resource.MarshalJSON()
			check(t, err)
			object := empty()
			if strays, err := json.UnmarshalStrict(data, object); err != nil || len(strays) > 0 {
				t.Fatalf("%s: %v %v", resource.CurId(), err, strays)
			}
			all = append(all, object)
		}
	}
	return all
}

func kustomize(t *testing.T, dir string) resmap.ResMap {
	t.Helper()
	objects, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), dir)
	check(t, err)
	return objects
}

func every[T metav1.Object](m manifests) []T {
	var found []T
	for _, object := range m {
		if typed, ok := object.(T); ok {
			found = append(found, typed)
		}
	}
	return found
}

func named[T metav1.Object](t *testing.T, m manifests, name string) (object T) {
	t.Helper()
	for _, candidate := range every[T](m) {
		if candidate.GetName() == name {
			return candidate
		}
	}
	t.Fatalf("there is no %T named %s", object, name)
	return object
}

// workload is what Deployments, StatefulSets and Jobs have in common.
type workload struct {
	corev1.PodTemplateSpec
	replicas  int
	selector  *metav1.LabelSelector // nil for a Job
	subdomain string
	claims    []corev1.PersistentVolumeClaim
}

func (m manifests) workloads() map[string]workload {
	count := func(replicas *int32) int {
		if replicas == nil {
			return 1
		}
		return int(*replicas)
	}
	all := map[string]workload{}
	for _, d := range every[*appsv1.Deployment](m) {
		all[d.Name] = workload{PodTemplateSpec: d.Spec.Template, replicas: count(d.Spec.Replicas), selector: d.Spec.Selector}
	}
	for _, s := range every[*appsv1.StatefulSet](m) {
		all[s.Name] = workload{s.Spec.Template, count(s.Spec.Replicas), s.Spec.Selector, s.Spec.ServiceName, s.Spec.VolumeClaimTemplates}
	}
	for _, j := range every[*batchv1.Job](m) {
		all[j.Name] = workload{PodTemplateSpec: j.Spec.Template}
	}
	return all
}

func (w workload) container() *corev1.Container { return &w.Spec.Containers[0] }

// port returns the number of the container's port of that name, or 0.
func (w workload) port(name string) int32 {
	for _, port := range w.container().Ports {
		if port.Name == name {
			return port.ContainerPort
		}
	}
	return 0
}
