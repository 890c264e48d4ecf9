package engine

import (
	"context"
	"reflect"
	"sync"

	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// Problem is a graph with all that engines have prepared for it. It is safe for
// concurrent use.
type Problem struct {
	*graph.Graph

	mutex    sync.Mutex
	prepared map[reflect.Type]any
}

// NewProblem returns at once: the first epoch prepares what it needs.
func NewProblem(g *graph.Graph) *Problem {
	return &Problem{Graph: g, prepared: map[reflect.Type]any{}}
}

// Prepared returns the problem's one value of type T, which it builds at the
// first call that ctx does not cut short.
func Prepared[T any](ctx context.Context, p *Problem, build func(context.Context, *graph.Graph) (T, error)) (T, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if value, found := p.prepared[reflect.TypeFor[T]()]; found {
		return value.(T), nil
	}
	value, err := build(ctx, p.Graph)
	if err == nil {
		p.prepared[reflect.TypeFor[T]()] = value
	}
	return value, err
}
