// Package service is what the coordinator and worker programs share: their
// common flags, logs, signals, probes and metrics.
package service

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/program"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/memory"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Service holds the common flags' values, and what is made of them.
type Service struct {
	NATS      transport.Options
	DrainTime time.Duration
	// Memory is the budget for instances, in bytes.
	Memory int64
	Log    hclog.Logger
	HTTP   *HTTP

	httpAddr, logLevel, memory string
	logJSON                    bool
	abort                      context.CancelCauseFunc
}

// expelledError says why NATS has ended the connection for good.
type expelledError struct{ error }

type usageError struct{ error }

// Usagef returns an error for which the program exits with code 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main adds the common flags to cmd, calls run with a context that ends at
// SIGINT or SIGTERM, and exits. An empty defaultHTTP serves nothing by default.
func Main(cmd *cobra.Command, defaultHTTP string, run func(context.Context, *Service) error) {
	s := &Service{}
	set := cmd.Flags()
	program.ConnectionFlags(set, &s.NATS)
	set.StringVar(&s.httpAddr, "http", defaultHTTP, "serve /healthz, /readyz and /metrics on this `address`")
	set.StringVar(&s.logLevel, "log-level", "info", "`level` of logging: debug, info, warn, error or off")
	set.BoolVar(&s.logJSON, "log-json", false, "log one JSON object a line")
	set.DurationVar(&s.DrainTime, "drain-time", 10*time.Second, "longest wait, after SIGTERM, for NATS to take a worker's finished epochs")
	set.StringVar(&s.memory, "memory", "", "`budget` for instances, such as 2GiB (default: 3/4 of the container's limit)")
	program.AllowEnvironment(set)

	cmd.Long += "\n\nEvery flag can also be set as MYRMEX_<FLAG>, such as MYRMEX_NATS_TOKEN."
	cmd.Version, cmd.Args, cmd.SilenceErrors, cmd.SilenceUsage = program.Version(), cobra.NoArgs, true, true
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := program.ApplyEnvironment(set); err != nil {
			return err
		}
		if err := s.configure(cmd.Name()); err != nil {
			return err
		}
		return s.run(set.Changed("http"), run)
	}
	err := cmd.Execute()
	if _, usage := errors.AsType[usageError](err); usage || errors.Is(err, transport.ErrBadOptions) || (err != nil && s.Log == nil) {
		fmt.Fprintf(os.Stderr, "%s: %v\nSee '%[1]s --help'.\n", cmd.Name(), err)
		os.Exit(2)
	}
	if err != nil {
		s.Log.Error("failed", "error", err)
		os.Exit(1)
	}
}

func (s *Service) configure(name string) error {
	level := hclog.LevelFromString(s.logLevel)
	if level == hclog.NoLevel {
		return fmt.Errorf("--log-level must be debug, info, warn, error or off, not %q", s.logLevel)
	}
	if s.DrainTime < 0 {
		return fmt.Errorf("--drain-time must not be negative, as %v is", s.DrainTime)
	}
	limit := memory.Limit()
	s.Memory = limit / 4 * 3
	if s.memory != "" {
		var err error
		if s.Memory, err = program.ParseSize(s.memory); err != nil {
			return fmt.Errorf("--memory %w", err)
		}
	}
	if os.Getenv("GOMEMLIMIT") == "" { // so that garbage is collected before the kernel kills us
		debug.SetMemoryLimit(limit / 10 * 9)
	}
	s.Log = hclog.New(&hclog.LoggerOptions{Name: name, Level: level, JSONFormat: s.logJSON})
	return nil
}

func (s *Service) run(httpDemanded bool, run func(context.Context, *Service) error) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal kills

	s.HTTP = newHTTP()
	if s.httpAddr != "" {
		switch err := s.HTTP.listen(s.httpAddr, s.Log); {
		case err == nil:
			defer s.HTTP.close()
		case httpDemanded:
			return Usagef("--http: %w", err)
		default: // such as a second coordinator on one host
			s.Log.Warn("serving no HTTP: choose another address with --http", "error", err)
		}
	}
	s.Log.Info("starting", "version", program.Version())
	running, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	s.abort = abort
	err := run(running, s)
	if expelled, ok := errors.AsType[expelledError](context.Cause(running)); ok {
		return expelled
	}
	if ctx.Err() != nil && (err == nil || errors.Is(err, context.Canceled)) {
		s.Log.Info("stopped")
		return nil
	}
	return err
}

// RestartAt replaces the process by a new one of the same program, if trouble is
// closed before ctx ends. Where the system cannot do that, it exits with code 1.
func (s *Service) RestartAt(ctx context.Context, trouble <-chan struct{}, cause string) {
	go func() {
		select {
		case <-trouble:
		case <-ctx.Done():
			return
		}
		s.Log.Error("restarting the process", "cause", cause)
		program, err := os.Executable()
		if err == nil {
			err = syscall.Exec(program, os.Args, os.Environ())
		}
		s.Log.Error("failed", "error", err)
		os.Exit(1)
	}()
}

// Dial connects to the NATS that the flags name, and waits for it to be there.
func (s *Service) Dial(ctx context.Context, inbox wire.Inbox) (*wire.Conn, error) {
	options := wire.Options(s.NATS)
	options.Wait = math.MaxInt64
	return wire.Dial(ctx, options, inbox, s.Log)
}

// Watch counts the connection's traffic, and ends the service if NATS closes it for good.
func (s *Service) Watch(ctx context.Context, conn *wire.Conn) {
	go func() {
		if cause := conn.AwaitExpulsion(ctx); cause != nil {
			s.abort(expelledError{cause})
		}
	}()
	s.HTTP.Counter("nats_received_bytes_total", "Bytes of messages from NATS.", func() float64 {
		in, _ := conn.Traffic()
		return float64(in)
	})
	s.HTTP.Counter("nats_sent_bytes_total", "Bytes of messages to NATS.", func() float64 {
		_, out := conn.Traffic()
		return float64(out)
	})
}
