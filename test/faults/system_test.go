//go:build unix

package faults

import (
	"crypto/rand"
	"os"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// system is NATS, coordinators and workers, each in a process of its own.
type system struct {
	t testing.TB
	// nats is nil if the first coordinator runs NATS itself.
	nats                  *process
	coordinators, workers []*process
	client                *transport.Client
	address, token        string
}

type shape struct {
	embeddedNATS          bool
	coordinators, workers int
}

func newSystem(t testing.TB, shape shape) *system {
	testenv.Slow(t)
	s := &system{t: t, address: testrig.FreeAddress(t), token: rand.Text()}
	if shape.embeddedNATS {
		s.coordinators = []*process{s.service("coordinator", "--nats-listen", s.address, "--store-dir", t.TempDir())}
	} else {
		s.startNATS()
	}
	for len(s.coordinators) < shape.coordinators {
		s.coordinators = append(s.coordinators, s.service("coordinator", "--nats", s.address))
	}
	for _, c := range s.coordinators {
		c.awaitReady()
	}
	for range shape.workers {
		s.addWorker()
	}
	s.client = testrig.Connect(t, transport.Options{URL: s.address, Token: s.token})
	testrig.Eventually(t, "all workers", func() bool {
		return len(testrig.Must(s.client.Status(t.Context()))(t).Workers) == shape.workers
	})
	return s
}

func (s *system) environment() []string { return []string{"MYRMEX_NATS_TOKEN=" + s.token} }

func (s *system) startNATS() {
	s.nats = newProcess(s.t, s.environment(), testrig.Must(os.Executable())(s.t), asNATS, s.address, s.t.TempDir())
}

func (s *system) service(name string, args ...string) *process {
	return newProcess(s.t, s.environment(), append([]string{testenv.Binary(s.t, name), "--http", "127.0.0.1:0", "--log-json"}, args...)...)
}

func (s *system) addWorker() *process {
	worker := s.service("worker", "--nats", s.address, "--slots", "1")
	s.workers = append(s.workers, worker)
	return worker
}

// leader waits until exactly one coordinator leads.
func (s *system) leader() (leader *process) {
	testrig.Eventually(s.t, "one leader", func() bool {
		leaders := 0
		for _, c := range s.coordinators {
			if c.metric("myrmex_coordinator_leading") == 1 {
				leader = c
				leaders++
			}
		}
		return leaders == 1
	})
	return leader
}
