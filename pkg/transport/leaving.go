package transport

import (
	"errors"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// These names go once their callers have moved.

const StopFailed island.StopReason = "failed"

func (c Campaign) Has(job Job) bool { return c.has(job) }

// NewFailure describes err as a failure of the given kind, or as Infeasible if
// it wraps a *gtsp.InfeasibleError.
func NewFailure(kind FailureKind, err error) *Failure {
	f := &Failure{Kind: kind, Message: wire.Clip(err.Error())}
	if errors.As(err, &f.Infeasible) {
		f.Kind = Infeasible
	}
	return f
}

