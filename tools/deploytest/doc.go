// Package deploytest tests what is shipped: it renders the Kubernetes
// manifests, runs their containers and the Compose file under Docker, and
// installs releases outside the checkout. With -live, it also renders the Helm chart
// and follows the guide on a live Kubernetes. It holds only tests.
package deploytest
