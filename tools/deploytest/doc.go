// Package deploytest tests what is shipped: it renders the Kubernetes
// manifests, runs their containers and the Compose file under Docker, and
// installs releases outside the checkout. It holds only tests.
package deploytest
