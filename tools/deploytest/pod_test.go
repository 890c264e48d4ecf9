package deploytest

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	corev1 "k8s.io/api/core/v1"
)

// pod is a container, and what the kubelet would do to it.
type pod struct {
	*system
	workload
	name string
}

func (p *pod) id() string { return p.network + "-" + p.name }

func (p *pod) inspect(format string) string {
	return docker(p.t, "inspect", "--format", format, p.id())
}

func (p *pod) logs() string {
	logs, _ := command("", "docker", "logs", p.id()).CombinedOutput() // a failure explains itself in there
	return string(logs)
}

// direct reaches containers with no proxy, and with no connection from before a fault.
var direct = http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: patience / 10}

// get fetches a page from a named port, with a bearer token unless that is empty.
func (p *pod) get(port, path, token string) (string, error) {
	address := p.inspect("{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}")
	if address == "" {
		p.t.Fatalf("%s has no address: it is %s", p.name, p.inspect("{{.State.Status}}, with code {{.State.ExitCode}}"))
	}
	request, err := http.NewRequestWithContext(p.t.Context(), http.MethodGet, fmt.Sprintf("http://%s:%d%s", address, p.port(port), path), nil)
	check(p.t, err)
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := direct.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s%s: %s: %s", p.name, path, response.Status, body)
	}
	return string(body), err
}

func (p *pod) metric(name string) float64 {
	page, err := p.get("http", "/metrics", "")
	check(p.t, err)
	sum, err := sumOf(page, name)
	check(p.t, err)
	return sum
}

// sumOf returns the sum of a metric over its labels.
func sumOf(page, name string) (sum float64, err error) {
	samples := regexp.MustCompile(`(?m)^`+name+`(?:\{.*\})? (\S+)$`).FindAllStringSubmatch(page, -1)
	for _, sample := range samples {
		value, err := strconv.ParseFloat(sample[1], 64)
		if err != nil {
			return 0, err
		}
		sum += value
	}
	return sum, failUnless(len(samples) > 0, "there is no metric %s", name)
}

// awaitReady waits until each of the container's probes has passed.
func (p *pod) awaitReady() {
	c := p.container()
	for _, probe := range []*corev1.Probe{c.StartupProbe, c.ReadinessProbe, c.LivenessProbe} {
		if probe != nil {
			eventually(p.t, "a probe of "+p.name, func() error {
				_, err := p.get(probe.HTTPGet.Port.StrVal, probe.HTTPGet.Path, "")
				return err
			})
		}
	}
}

// stop runs the preStop hook and sends SIGTERM. The pod must end by itself,
// without an error, within its grace period.
func (p *pod) stop() {
	if hooks := p.container().Lifecycle; hooks != nil {
		// The hook dies with a server that is quick to end, so go by the server's log.
		before := len(p.logs())
		_, err := output(command("", append([]string{"docker", "exec", p.id()}, hooks.PreStop.Exec.Command...)...))
		eventually(p.t, "the preStop hook of "+p.name, func() error {
			if !strings.Contains(p.logs()[before:], "Entering lame duck mode") {
				return fmt.Errorf("no lame duck mode (the hook's error: %w)", err)
			}
			return nil
		})
	}
	docker(p.t, "stop", "-t", fmt.Sprint(*p.Spec.TerminationGracePeriodSeconds), p.id())
	if code := p.inspect("{{.State.ExitCode}}"); code != "0" {
		p.t.Errorf("%s ended with code %s", p.name, code)
	}
}

func (p *pod) kill() { docker(p.t, "kill", p.id()) }

func (p *pod) start() {
	docker(p.t, "start", p.id())
	p.awaitReady()
}

// cutOff takes the pod's network away, and tells neither it nor its peers.
func (p *pod) cutOff() { docker(p.t, "network", "disconnect", p.network, p.id()) }

func (p *pod) reconnect() {
	args := []string{"network", "connect", p.network, p.id()}
	for _, alias := range p.aliases() {
		args = append(args, "--alias", alias)
	}
	docker(p.t, args...)
	p.awaitReady()
}
