package deploytest

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const composeFile = "../../deploy/compose.yaml"

func TestCompose(t *testing.T) {
	needImages(t)
	program := []string{"docker", "compose"}
	if _, err := output(command("", "docker", "compose", "version")); err != nil {
		program = []string{"docker-compose"}
		need(t, "docker-compose", "version")
	}
	project, clientPassword := uniqueName(), password()
	noSettings := filepath.Join(t.TempDir(), "empty.env") // in place of a developer's deploy/.env
	check(t, os.WriteFile(noSettings, nil, 0o600))
	env := append(os.Environ(), "MYRMEX_IMAGE="+myrmexImage, "NATS_IMAGE="+natsImage, "NATS_PORT=0", "DASHBOARD_PORT=0")
	compose := func(args ...string) *exec.Cmd {
		files := []string{"-p", project, "--env-file", noSettings, "-f", composeFile, "-f", "testdata/internal-network.yaml"}
		cmd := command("", slices.Concat(program, files, args)...)
		cmd.Env = env
		return cmd
	}
	if _, err := output(compose("config")); err == nil || !strings.Contains(err.Error(), "docs/deployment.md") {
		t.Errorf("with no passwords, Compose gave %v", err)
	}

	env = append(env, "CLIENT_PASSWORD="+clientPassword, "COORDINATOR_PASSWORD="+password(), "WORKER_PASSWORD="+password(), "DASHBOARD_TOKEN="+password())
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(output(compose("logs", "--no-color", "--tail=40")))
		}
		run(t, compose("down", "--volumes"))
	})
	run(t, compose("up", "-d", "--scale", "worker=2"))

	var solved string
	eventually(t, "a solve", func() (err error) {
		solved, err = output(command("",
			"docker", "run", "--rm", "--network", project+"_default", "--dns", noUpstreamDNS, myrmexImage,
			"myrmex", "solve", "/examples/drilling.gtsp", "--iterations=5", "--islands=4", "--json",
			"--nats=nats://nats:4222", "--nats-user=client", "--nats-password="+clientPassword))
		return err
	})
	if got := decode[result](t, solved); got.Iterations != 5 || len(got.Tour) == 0 {
		t.Errorf("the solve gave %+v", got)
	}
}
