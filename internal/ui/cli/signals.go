package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/myrmex-gtsp/myrmex/internal/job"
)

// untilInterrupted returns a context that Ctrl-C, SIGTERM or SIGHUP ends. A
// later Ctrl-C or SIGTERM kills the process, but not one that comes right behind
// the first, as from a wrapper that signals both its child and the child's group.
func untilInterrupted() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	if os.Getenv("MYRMEX_STDIN") == "stop" {
		go signalFromStdin(signals)
	}
	go func() {
		if <-signals == syscall.SIGHUP {
			cancel(errors.Join(context.Canceled, job.ErrLeave)) // a coordinator's job outlives a lost terminal
		}
		cancel(nil)
		time.AfterFunc(time.Second, func() { signal.Reset(os.Interrupt, syscall.SIGTERM) })
	}()
	return ctx
}

// signalFromStdin serves a program that runs this one, also on systems without signals.
// Any byte acts as Ctrl-C, and the end of the input, as when that program dies, as a lost terminal.
func signalFromStdin(signals chan<- os.Signal) {
	// A read that blocks would hold a processor for some milliseconds, until the runtime notices.
	_ = syscall.SetNonblock(syscall.Stdin, true)
	if n, _ := os.NewFile(uintptr(syscall.Stdin), stdinName).Read(make([]byte, 1)); n > 0 {
		signals <- os.Interrupt
	} else {
		signals <- syscall.SIGHUP
	}
}

// leaving returns a context that ends with ctx, and leaves a coordinator's jobs running.
func leaving(ctx context.Context) context.Context {
	left, leave := context.WithCancelCause(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { leave(job.ErrLeave) })
	return left
}

// outliveReaders makes a write to a closed pipe an error, where it would end
// the process. Ctrl-C also ends the other programs of a pipeline, such as tee.
func outliveReaders() { signal.Ignore(syscall.SIGPIPE) }

// printFailure returns what is left to report of an error in printing results.
// It is no failure that nobody reads them any more, if they are saved in a file.
func printFailure(ctx context.Context, err error, saved bool) error {
	closed, interrupted := errors.Is(err, syscall.EPIPE), ctx.Err() != nil
	switch {
	case saved && (closed || interrupted && errors.Is(err, syscall.EIO)):
		return nil
	case closed && !interrupted:
		return errReaderLeft
	}
	return err
}

// interruptible runs work that cannot be cancelled, such as reading a pipe, and
// abandons it when ctx ends.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var (
		value, none T
		err         error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		value, err = work()
	}()
	select {
	case <-done:
		if err == nil || ctx.Err() == nil {
			return value, err
		}
	case <-ctx.Done():
	}
	return none, context.Cause(ctx)
}
