// Command coordinator runs the jobs on a NATS, which may be its own.
package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/service"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/ui/dashboard"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

type options struct {
	listen, storeDir, httpToken string
	replicas                    int
	storeLimit                  int64
	retain                      time.Duration
	access                      dashboard.Access
}

func main() {
	cmd := &cobra.Command{
		Use: "coordinator",
		Long: `A coordinator admits jobs, plans their epochs and verifies what workers report.
It also serves the dashboard on --http, and the API that /api/openapi.json describes.

Without --nats it runs a NATS server of its own. The flags for credentials and TLS
then say what that server demands of its clients. With none, it makes a token that
only this user's worker and myrmex find. The dashboard's address in the log logs a
browser in.`,
		Example: `  coordinator
  MYRMEX_NATS_TOKEN=... coordinator --nats-listen 0.0.0.0:4222 --store-dir /var/lib/myrmex
  coordinator --nats nats://a:4222,nats://b:4222,nats://c:4222 --replicas 3`,
	}
	var o options
	set := cmd.Flags()
	set.StringVar(&o.listen, "nats-listen", "127.0.0.1:4222", "`address` of the coordinator's own NATS server")
	set.StringVar(&o.storeDir, "store-dir", "myrmex-data", "`folder` in which that server keeps jobs and results")
	set.IntVar(&o.replicas, "replicas", 1, "copies of each stream, in a NATS cluster")
	set.StringVar(&o.httpToken, "http-token", "", "`token` that the dashboard and /api/ demand (default on loopback: a new one, in the address that is logged)")
	set.Func("store-limit", "`size` that jobs may take in the store, such as 20GiB (default: what NATS or the disk allows)", func(text string) (err error) {
		o.storeLimit, err = program.ParseSize(text)
		return err
	})
	set.Func("retain", "delete jobs and campaigns this `time` after they end, such as 30d (default: keep them)", func(text string) (err error) {
		o.retain, err = program.ParseAge(text)
		return err
	})
	service.Main(cmd, "127.0.0.1:8080", func(ctx context.Context, s *service.Service) error {
		switch own := s.NATS.URL == ""; {
		case o.replicas < 1 || o.replicas > 5:
			return service.Usagef("--replicas must be from 1 to 5, not %d", o.replicas)
		case !own && (set.Changed("nats-listen") || set.Changed("store-dir")):
			return service.Usagef("--nats-listen and --store-dir are for the coordinator's own NATS server, and --nats names another")
		case own && (o.replicas > 1 || s.NATS.CredsFile != "" || s.NATS.TLSFirst):
			return service.Usagef("--replicas, --nats-creds and --nats-tls-first need a NATS that --nats names")
		case own && o.storeDir == "":
			return service.Usagef("--store-dir must name a folder")
		}
		return run(ctx, s, o)
	})
}

func run(ctx context.Context, s *service.Service, o options) error {
	if s.HTTP.Addr != nil {
		var forget func()
		o.access, forget = openDashboard(s, o.httpToken)
		defer forget()
	}
	if s.NATS.URL == "" {
		return runOnOwnNATS(ctx, s, o)
	}
	conn, err := s.Dial(ctx, wire.PrivateInbox)
	if err != nil {
		return err
	}
	return coordinate(ctx, s, o, conn, nil)
}

// openDashboard logs the dashboard's address. The jobs go on whatever fails here.
func openDashboard(s *service.Service, token string) (access dashboard.Access, forget func()) {
	access, err := dashboard.NewAccess(s.HTTP.Addr, token)
	if err != nil {
		s.Log.Warn("the dashboard lets nobody in", "error", err)
	}
	forget, err = access.Keep(s.HTTP.Addr)
	if err != nil {
		s.Log.Warn("only the address below has the dashboard's token", "error", err)
	}
	s.Log.Info("serving HTTP", "url", access.URL(s.HTTP.Addr))
	return access, forget
}

func runOnOwnNATS(ctx context.Context, s *service.Service, o options) error {
	n := s.NATS
	server, err := embedded.Start(embedded.Options{
		Listen: o.listen, StoreDir: o.storeDir, MakeToken: true, Logger: s.Log.Named("nats"),
		Token: n.Token, User: n.User, Password: n.Password, TLSCA: n.TLSCA, TLSCert: n.TLSCert, TLSKey: n.TLSKey,
	})
	if err != nil {
		return err
	}
	defer server.Close()
	s.RestartAt(ctx, server.Stuck(), "its NATS no longer answers")
	s.Log.Info("running NATS", "url", server.URL(), "store", o.storeDir)
	conn, err := server.Connect(s.Log)
	if err != nil {
		return err
	}
	return coordinate(ctx, s, o, conn, server)
}

// coordinate takes over conn. The server is nil unless it is the coordinator's own.
func coordinate(ctx context.Context, s *service.Service, o options, conn *wire.Conn, server *embedded.Server) error {
	defer conn.Close()
	s.Watch(ctx, conn)
	c := coordinator.New(conn, coordinator.Config{
		Replicas: o.replicas, Memory: s.Memory, StoreLimit: o.storeLimit, OwnServer: server, Retain: o.retain, Logger: s.Log,
		OnEpoch: s.HTTP.EpochTimes("coordinator", "Time from the end of one epoch of a job to the end of the next.", "The part of it that the slowest island did not spend searching."),
	})
	s.HTTP.Mux.Handle("/", dashboard.Handler((*transport.Client)(conn), o.access))
	export(s.HTTP, c)
	s.HTTP.ReadyWhen(c.Ready)
	return c.Run(ctx)
}
