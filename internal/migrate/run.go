package migrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/myrmex-gtsp/myrmex/internal/engine"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/wire"
	"github.com/myrmex-gtsp/myrmex/internal/run"
	"github.com/myrmex-gtsp/myrmex/internal/search/graph"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Settings leaves out what earlier releases accepted in a job and its engine cannot honour.
func Settings(in *gtsp.Instance, s run.Settings) run.Settings {
	chosen, err := colony.Choose(in, colony.Params{Algorithm: s.Colony.Algorithm})
	if err != nil { // which no release accepted
		return s
	}
	p := &s.Colony
	for setting, drop := range map[engine.Setting]func(){
		engine.Beta: func() { p.Beta = nil }, engine.Rho: func() { p.Rho = nil },
		engine.Xi: func() { p.Xi = nil }, engine.Q0: func() { p.Q0 = nil },
		engine.Tau0: func() { p.Tau0 = "" }, engine.NoPheromone: func() { p.NoPheromone = false },
		engine.NoSnapshots: func() { s.NoSnapshots = false },
	} {
		if !chosen.Traits().Can(setting) {
			drop()
		}
	}
	if s.Topology == run.Regions && !chosen.Traits().Can(engine.Regions) {
		s.Topology = run.Auto
	}
	return s
}

// fields is a stored record, by the names of its fields.
type fields map[string]cbor.RawMessage

// earlier decodes a value of version 1 or 2, and returns nil for any other.
func earlier(data []byte, head any) fields {
	var f fields
	if len(data) == 0 || data[0] < 1 || data[0] > 2 || cbor.Unmarshal(data[1:], &f) != nil || cbor.Unmarshal(data[1:], head) != nil {
		return nil
	}
	return f
}

func encode(version byte, value any) []byte { return append([]byte{version}, marshal(value)...) }

func marshal(value any) []byte {
	data, _ := cbor.Marshal(value) // all that is given here was decoded from CBOR
	return data
}

// Job migrates a running job's checkpoint, and stores its islands' states anew where
// this release reads them. A state that is missing is left for its task to find so.
func Job(ctx context.Context, conn *wire.Conn, attempt wire.Attempt, m *run.Model, s run.Settings, checkpoint []byte) ([]byte, error) {
	var old oldCheckpoint
	if earlier(checkpoint, &old) == nil {
		return checkpoint, nil
	}
	for island := range old.Scores {
		key := fmt.Sprintf("%s.%d.%d.%d", attempt.Job, attempt.Number, old.Epoch-1, island)
		entry, err := conn.Get(ctx, wire.EarlierStates, key)
		if err == nil {
			_, err = conn.Put(ctx, wire.States, attempt.Key(run.TaskID{Epoch: old.Epoch - 1, Island: island}, 0), State(m, entry.Value))
		}
		if err != nil && !errors.Is(err, wire.ErrNotFound) && !errors.Is(err, wire.ErrUnreadable) {
			return nil, err
		}
	}
	return Checkpoint(m, s, checkpoint), nil
}

type oldCheckpoint struct {
	Epoch         int
	Best, Current graph.Tour
	Scores        []gtsp.Score
}

// Checkpoint migrates a run's checkpoint, given the settings that it will go on with.
func Checkpoint(m *run.Model, s run.Settings, data []byte) []byte {
	var tours oldCheckpoint
	f := earlier(data, &tours)
	if f == nil {
		return data
	}
	// Islands that shared a tour held none of their own, and no island wrote parcels.
	f["written"] = marshal(map[string]any{"islands": len(tours.Scores), "bare": tours.Current != nil || merges(m)})
	f["best"], f["current"] = marshal(converted(m, tours.Best)), marshal(converted(m, tours.Current))
	if merges(m) {
		keepIterations(f, m, s)
	}
	// Regions used to switch to the focused engine, whose shared tour no other can take.
	if chosen, err := colony.Choose(m.Instance(), s.Colony); err == nil && !chosen.Traits().Can(engine.Regions) {
		delete(f, "current")
		delete(f, "round")
	}
	return encode(run.CheckpointVersion, f)
}

// State migrates an island's state. Up to version 2, that was one record with the
// fields of all engines.
func State(m *run.Model, data []byte) []byte {
	var old struct {
		engine.State
		Tied bool `json:"tied"`
	}
	f := earlier(data, &old)
	if f == nil {
		return data
	}
	s := old.State
	switch {
	case old.Tied != m.Graph().Tied() || merges(m): // version 1 never tied the strokes of a matrix
		s = engine.State{Random: s.Random, Best: converted(m, s.Best)}
	case f["ordered"] != nil:
		s.Own = f["ordered"]
	case f["cover"] != nil:
		s.Own = f["cover"]
	default:
		s.Own = marshal(fields{
			"cooling": f["cooling"], "mix": f["mix"], "finalists": f["finalists"], "population": packed(m.Graph(), f["population"]),
			"restarts": f["roaming"], "race": renamed(f["race"]),
		})
	}
	return encode(run.StateVersion, s)
}

// packed turns a population's whole tours into differences. It drops a damaged one,
// which the island then breeds anew.
func packed(g *graph.Graph, population cbor.RawMessage) cbor.RawMessage {
	var f fields
	var old struct{ Tours []graph.Tour }
	if cbor.Unmarshal(population, &f) != nil || f == nil || cbor.Unmarshal(population, &old) != nil ||
		slices.ContainsFunc(old.Tours, func(t graph.Tour) bool { return g.Check(t) != nil }) {
		return nil
	}
	delete(f, "counts")
	f["tours"] = marshal(g.Pack(nil, old.Tours...))
	return marshal(f)
}

var raceFields = map[string]string{"ladders": "standings", "rung": "cycle", "entry": "before", "rungs": "cycles", "climbers": "continued"}

// renamed gives the fields of a race today's names, at any depth.
func renamed(value cbor.RawMessage) cbor.RawMessage {
	var list []cbor.RawMessage
	if cbor.Unmarshal(value, &list) == nil && list != nil {
		for i := range list {
			list[i] = renamed(list[i])
		}
		return marshal(list)
	}
	var record fields
	if cbor.Unmarshal(value, &record) != nil || record == nil {
		return value
	}
	today := fields{}
	for name, field := range record {
		today[cmp.Or(raceFields[name], name)] = renamed(field)
	}
	return marshal(today)
}
