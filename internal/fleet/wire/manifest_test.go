package wire

import (
	"errors"
	"testing"
)

// VolatileStates is States as if its stream were in memory.
var VolatileStates = Family{stream: States.stream, name: States.name, limit: States.limit, anyReplica: true, volatile: true}

func FuzzManifest(f *testing.F) {
	const limit = 1 << 21
	for _, all := range [][]series{
		{{Size: 4, Count: 2}, {Size: 8, Count: 1}}, {{Size: 4, Count: 2}}, {{Size: 4, Count: 4}}, {{Size: 0, Count: 1}},
		{{Size: 16, Count: 1}, {Size: 1, Count: 1}}, {{Size: -1, Count: -10}}, {{Size: 4, Count: 1<<30 + 3}}, nil,
	} {
		f.Add(true, Marshal(manifest{Size: 10, Series: all}))
	}
	f.Add(false, append([]byte{0, 0, 0, 0, 0, 16, 0, 1}, make([]byte, 32)...))
	f.Fuzz(func(t *testing.T, sized bool, body []byte) {
		m, err := readManifest(map[bool]byte{false: evenParts, true: sizedParts}[sized], body, limit)
		if err != nil && !errors.Is(err, ErrUnreadable) {
			t.Fatalf("an error of another kind: %v", err)
		}
		end := 0
		for p := range m.parts {
			if p.from != end || p.to <= p.from || p.to-p.from > partSize {
				t.Fatalf("%+v has the part %v after offset %d", m, p, end)
			}
			end = p.to
		}
		if end != m.Size || end > limit {
			t.Fatalf("the parts of %+v end at %d", m, end)
		}
	})
}
