package testrig

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/url"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// NATS starts a server on a free port of loopback, with options that Myrmex's
// own server does not offer.
func NATS(t testing.TB, options *server.Options) *server.Server {
	t.Helper()
	options.Host, options.Port, options.NoSigs = "127.0.0.1", server.RANDOM_PORT, true
	s := Must(server.NewServer(options))(t)
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	if !s.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	return s
}

// NATSCluster starts three servers with JetStream, and waits for their leader.
func NATSCluster(t testing.TB) []*server.Server {
	t.Helper()
	// A JetStream server must be given a route, so they meet through a plain one.
	seed := NATS(t, &server.Options{Cluster: server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: server.RANDOM_PORT}})
	servers := make([]*server.Server, 3)
	for i := range servers {
		servers[i] = NATS(t, &server.Options{
			ServerName: fmt.Sprint("nats-", i), JetStream: true, StoreDir: t.TempDir(),
			Cluster: server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: server.RANDOM_PORT},
			Routes:  []*url.URL{{Scheme: "nats", Host: seed.ClusterAddr().String()}},
		})
	}
	Eventually(t, "a JetStream leader", func() bool {
		return len(servers[0].JetStreamClusterPeers())+len(servers[1].JetStreamClusterPeers())+len(servers[2].JetStreamClusterPeers()) == 3
	})
	return servers
}

// Inject stores a message as it is, as another program might have.
func Inject(t testing.TB, url, subject string, data []byte) {
	t.Helper()
	nc := Must(nats.Connect(url, nats.Timeout(time.Minute)))(t)
	defer nc.Close()
	Must(nc.Request(subject, data, time.Minute))(t)
}

// FreeAddress returns an address on loopback for a server that will be
// restarted. It lies below the ports that the system hands out, which anything
// might take in between.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for range 100 {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", 20000+rand.IntN(12000))); err == nil {
			Check(t, listener.Close())
			return listener.Addr().String()
		}
	}
	t.Fatal("no port is free")
	return ""
}
