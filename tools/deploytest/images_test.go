package deploytest

import (
	"crypto/rand"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"

	"github.com/myrmex-gtsp/myrmex/tools/internal/ship"
)

const natsModule = "github.com/nats-io/nats-server/v2"

var (
	myrmexImage = uniqueName() + ":myrmex"
	natsImage   = uniqueName() + ":nats"

	loadImages   sync.Once
	imagesLoaded bool
)

func TestMain(m *testing.M) {
	code := m.Run()
	if imagesLoaded {
		_, _ = output(command("", "docker", "image", "rm", myrmexImage, natsImage)) // no test is left to fail
	}
	os.Exit(code)
}

// uniqueName keeps two runs on one daemon apart.
func uniqueName() string { return "myrmex-test-" + strings.ToLower(rand.Text()[:8]) }

// needImages loads our image as a user would, and a stand-in for the official
// NATS image: the same server, at the same path, from the Go module.
func needImages(t *testing.T) {
	t.Helper()
	need(t, "docker", "version")
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux, where the host can reach its containers")
	}
	loadImages.Do(func() {
		run(t, command("..", "go", "run", "./image", "-load", "-version", testVersion, myrmexImage))

		platform := ship.Platform{OS: "linux", Arch: runtime.GOARCH}
		server, err := checkout(t).Compile(t.Context(), platform, natsModule, "nats-server")
		check(t, err)
		image, err := ship.Scratch(platform, v1.Config{Entrypoint: []string{"/nats-server"}}, []ship.File{server})
		check(t, err)
		tag, err := name.NewTag(natsImage)
		check(t, err)
		check(t, ship.Load(t.Context(), image, tag))
		imagesLoaded = true
	})
	if !imagesLoaded {
		t.Fatal("an earlier test failed to load the images")
	}
}

func docker(t *testing.T, args ...string) string {
	t.Helper()
	return run(t, command("", append([]string{"docker"}, args...)...))
}
