// Package labels stores with a job what its result takes from the user's file,
// and the search does not need.
package labels

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/limit"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Version 1 had only nodes and clusters.
const version = 2

// Labels are the user's names, other columns, network and stand-in for no route. Any may be zero.
type Labels struct {
	Nodes, Clusters, Junctions []string
	Others                     *table.Records
	Network                    *gtsp.Network
	StandIn                    draft.StandIn
	// Clock says that the file gives its hours as clock times.
	Clock bool
}

type record struct {
	Version  int      `json:"version"`
	Nodes    []string `json:"nodes,omitempty"`
	Clusters []string `json:"clusters,omitempty"`
	// Others holds the titles of the input's other columns, and then each row.
	Others    [][]string `json:"others,omitempty"`
	Junctions []string   `json:"junctions,omitempty"`
	// These hold a network that the Instance does not keep. A link is its two
	// places, its cost, and 1 if it is one-way.
	Places int          `json:"places,omitempty"`
	Stops  []int        `json:"stops,omitempty"`
	Links  [][4]float64 `json:"links,omitempty"`

	StandIn draft.StandIn `json:"stand_in,omitzero"`
	Clock   bool          `json:"clock,omitempty"`
}

// Encode returns what is to be stored beside in, or nil if there is nothing.
func Encode(in *gtsp.Instance, l Labels) ([]byte, error) {
	r := record{Version: version, Nodes: l.Nodes, Clusters: l.Clusters, Junctions: l.Junctions, StandIn: l.StandIn, Clock: l.Clock}
	if l.Others != nil {
		r.Others = [][]string{l.Others.Titles()}
		for row := range rows(in) {
			r.Others = append(r.Others, l.Others.Row(nil, row))
		}
	}
	if l.Network != nil && in.Layout().Network == nil {
		r.Places, r.Stops = l.Network.Places, l.Network.Stops
		for _, link := range l.Network.Links {
			stored := [4]float64{float64(link.From), float64(link.To), link.Cost}
			if link.OneWay {
				stored[3] = 1
			}
			if !math.IsInf(link.Cost, 1) { // a closed link, which JSON cannot hold
				r.Links = append(r.Links, stored)
			}
		}
	}
	if r.Nodes == nil && r.Clusters == nil && r.Others == nil && l.Network == nil && l.StandIn.Cost == 0 && !l.Clock {
		return nil, nil
	}
	return json.Marshal(r)
}

// Decode passes over what does not fit in, since programs may store anything with a job.
func Decode(in *gtsp.Instance, encoded []byte) (l Labels, err error) {
	var r record
	if json.Unmarshal(encoded, &r) == nil && r.Version > version {
		return l, fmt.Errorf("unknown format version %d of the job's labels (this release reads %d)", r.Version, version)
	}
	if len(r.Nodes) == rows(in) {
		l.Nodes = r.Nodes
	}
	if len(r.Clusters) == in.Clusters() {
		l.Clusters = r.Clusters
	}
	if len(r.Others) == 1+rows(in) {
		l.Others = table.NewRecords(r.Others[0])
		for _, row := range r.Others[1:] {
			l.Others.Begin(0)
			for column, cell := range row[:min(len(row), len(r.Others[0]))] {
				l.Others.Put(column, cell)
			}
		}
	}
	l.Network, l.Junctions, l.StandIn, l.Clock = cmp.Or(in.Layout().Network, r.network(in.Nodes())), r.Junctions, r.StandIn, r.Clock
	return l, nil
}

// network returns nil unless r holds a sound network with so many stops.
func (r record) network(stops int) *gtsp.Network {
	n := &gtsp.Network{Places: r.Places, Stops: r.Stops}
	used := slices.Clone(r.Stops)
	for _, link := range r.Links {
		n.Links = append(n.Links, gtsp.Link{From: int(link[0]), To: int(link[1]), Cost: max(link[2], 0), OneWay: link[3] != 0})
		used = append(used, int(link[0]), int(link[1]))
	}
	if len(r.Stops) != stops || slices.Min(used) < 0 || slices.Max(used) >= n.Places || n.Places > stops+2*limit.Links {
		return nil
	}
	return n
}

// rows counts the nodes, or the strokes, as the file lists them.
func rows(in *gtsp.Instance) int { return cmp.Or(len(in.Layout().Strokes), in.Nodes()) }

// ClockTime spells seconds after midnight, to the nearest one. Hours go on past 24.
func ClockTime(seconds float64) string {
	whole := int(math.Round(seconds))
	return fmt.Sprintf("%02d:%02d:%02d", whole/3600, whole/60%60, whole%60)
}
