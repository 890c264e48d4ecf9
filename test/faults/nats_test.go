//go:build unix

package faults

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// asNATS is the argument that makes the test binary a NATS server, so that
// there is one to kill.
const asNATS = "be-nats"

func TestMain(m *testing.M) {
	if len(os.Args) != 3 || os.Args[1] != asNATS {
		os.Exit(m.Run())
	}
	if err := runNATS(os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runNATS(configFile string) error {
	options, err := server.ProcessConfigFile(configFile)
	if err != nil {
		return err
	}
	s, err := server.NewServer(options)
	if err != nil {
		return err
	}
	s.ConfigureLogger()
	s.Start()
	select {} // until a signal ends the process
}

// natsServer describes a server with an empty store.
type natsServer struct {
	address string
	// storeLimit is its max_file_store, or 0 for a server without JetStream.
	storeLimit int64
	// more is added to its configuration.
	more string
	// domain is that of its JetStream, if it has one.
	domain string
}

func (s *system) startServer(n natsServer) *process {
	dir := s.t.TempDir()
	config := fmt.Sprintf("server_name: %q\nlisten: %q\n%s\n%s\n", n.address, n.address, s.config, n.more)
	if n.storeLimit > 0 {
		config += fmt.Sprintf("jetstream { store_dir: %q, max_file_store: %d, domain: %q, sync_interval: always }\n", dir, n.storeLimit, n.domain)
	}
	if s.token != "" {
		config += fmt.Sprintf("authorization { token: %q }\n", s.token)
	}
	file := filepath.Join(dir, "nats.conf")
	testrig.Check(s.t, os.WriteFile(file, []byte(config), 0o600))
	return newProcess(s.t, []string{}, testrig.Must(os.Executable())(s.t), asNATS, file)
}

// startNATS starts one server, with a monitoring port.
func (s *system) startNATS(storeLimit int64) {
	s.monitor = testrig.FreeAddress(s.t)
	s.nats = s.startServer(natsServer{address: s.address, storeLimit: storeLimit, more: fmt.Sprintf("http: %q", s.monitor)})
}

// monitored reads one of that server's monitoring pages.
func (s *system) monitored(path string, page any) {
	response, err := http.Get("http://" + s.monitor + path)
	testrig.Check(s.t, err)
	defer response.Body.Close()
	testrig.Check(s.t, json.NewDecoder(response.Body).Decode(page))
}

// startNATSCluster starts a server for each limit.
func (s *system) startNATSCluster(storeLimits ...int64) {
	var addresses, routes []string
	for range storeLimits {
		addresses, routes = append(addresses, testrig.FreeAddress(s.t)), append(routes, testrig.FreeAddress(s.t))
	}
	for i, limit := range storeLimits {
		cluster := fmt.Sprintf(`cluster { name: test, listen: %q, routes: ["nats://%s"] }`, routes[i], strings.Join(routes, `", "nats://`))
		s.cluster = append(s.cluster, s.startServer(natsServer{address: addresses[i], storeLimit: limit, more: cluster}))
	}
	s.address = strings.Join(addresses, ",")
}

// plainNATS connects as a program that is not Myrmex.
func (s *system) plainNATS(options ...nats.Option) *nats.Conn {
	nc := testrig.Must(nats.Connect(s.address, append(options, nats.Token(s.token), nats.MaxReconnects(-1), nats.RetryOnFailedConnect(true))...))(s.t)
	s.t.Cleanup(nc.Close)
	testrig.Eventually(s.t, "a connection", nc.IsConnected)
	return nc
}

// fillServer has another user of NATS store messages until the server refuses
// them, and returns the function that deletes them.
func (s *system) fillServer() (empty func()) {
	ctx, js := testrig.Context(s.t), testrig.Must(jetstream.New(s.plainNATS()))(s.t)
	testrig.Eventually(s.t, "another user's stream", func() bool {
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "OTHER", Subjects: []string{"other"}})
		return err == nil
	})
	testrig.Eventually(s.t, "a full server", func() bool {
		for {
			if _, err := js.Publish(ctx, "other", make([]byte, 256<<10)); err != nil {
				_, refused := errors.AsType[*jetstream.APIError](err)
				return refused
			}
		}
	})
	return func() {
		testrig.Eventually(s.t, "that stream's deletion", func() bool {
			err := js.DeleteStream(ctx, "OTHER")
			return err == nil || errors.Is(err, jetstream.ErrStreamNotFound)
		})
		js.Conn().Close()
	}
}
