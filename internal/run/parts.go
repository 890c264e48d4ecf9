package run

import (
	"bytes"
	"slices"
	"sync"

	"github.com/fxamacker/cbor/v2"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
)

// partCache keeps the regions that a Model has prepared, since an island stays in one
// for several epochs. It holds no more nodes than the whole instance has.
type partCache struct {
	mutex sync.Mutex
	parts []*cachedPart // oldest first
}

// drawingID tells apart, as a rule, the drawings of the runs that share a Model.
type drawingID struct {
	seed   uint64
	number int
}

type cachedPart struct {
	drawing drawingID
	piece   []byte
	problem *engine.Problem
	start   graph.Tour
}

// get returns a piece's problem and the piece as its tour, or nil if it is too small to search.
func (c *partCache) get(g *graph.Graph, drawing drawingID, encoded []byte) (*engine.Problem, graph.Tour, error) {
	if known := c.find(drawing, encoded); known != nil {
		return known.problem, known.start, nil
	}
	var piece graph.Piece
	if err := cbor.Unmarshal(encoded, &piece); err != nil || len(piece.Nodes) < fewestInPiece {
		return nil, nil, err
	}
	part, err := g.Part(piece)
	if err != nil {
		return nil, nil, err
	}
	problem := engine.NewProblem(part.Graph)
	c.add(&cachedPart{drawing, encoded, problem, part.Start}, g.Nodes())
	return problem, part.Start, nil
}

// find also drops the parts of the run's other drawings.
func (c *partCache) find(drawing drawingID, piece []byte) *cachedPart {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.parts = slices.DeleteFunc(c.parts, func(p *cachedPart) bool { return p.drawing.seed == drawing.seed && p.drawing != drawing })
	if at := slices.IndexFunc(c.parts, func(p *cachedPart) bool { return bytes.Equal(p.piece, piece) }); at >= 0 {
		return c.parts[at]
	}
	return nil
}

func (c *partCache) add(part *cachedPart, room int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.parts = append(c.parts, part)
	for i, p := range slices.Backward(c.parts) {
		room -= p.problem.Nodes()
		if room < 0 {
			c.parts = slices.Delete(c.parts, 0, i+1)
			return
		}
	}
}
