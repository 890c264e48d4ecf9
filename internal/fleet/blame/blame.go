// Package blame turns an error into a job's failure, which says whose fault it is.
// Whoever is blamed, an error that wraps a *gtsp.InfeasibleError is of the kind Infeasible.
package blame

import (
	"errors"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Input blames the job's instance or settings.
func Input(err error) *transport.Failure { return failure(transport.BadInput, err) }

// Myrmex blames the programs, or what they run on.
func Myrmex(err error) *transport.Failure { return failure(transport.Internal, err) }

func failure(kind transport.FailureKind, err error) *transport.Failure {
	f := &transport.Failure{Kind: kind, Message: wire.Clip(err.Error())}
	if errors.As(err, &f.Infeasible) {
		f.Kind = transport.Infeasible
	}
	return f
}
