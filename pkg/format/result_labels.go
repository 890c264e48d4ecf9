package format

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Version 1 had only nodes and clusters.
const labelsVersion = 2

// labels is all that a result takes from a File and not from its Instance.
type labels struct {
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
}

// MarshalLabels encodes the user's names, columns and junctions, to be stored
// beside f.Instance. It returns nil if there are none.
func (f *File) MarshalLabels() ([]byte, error) {
	l := labels{Version: labelsVersion, Nodes: f.NodeLabels, Clusters: f.ClusterLabels, Junctions: f.junctions}
	if f.others != nil {
		l.Others = [][]string{f.others.Titles()}
		for row := range f.rows() {
			l.Others = append(l.Others, f.others.Row(nil, row))
		}
	}
	if f.network != nil && f.Instance.Network() == nil {
		l.Places, l.Stops = f.network.Places, f.network.Stops
		for _, link := range f.network.Links {
			stored := [4]float64{float64(link.From), float64(link.To), link.Cost}
			if link.OneWay {
				stored[3] = 1
			}
			if !math.IsInf(link.Cost, 1) { // a closed link, which JSON cannot hold
				l.Links = append(l.Links, stored)
			}
		}
	}
	if l.Nodes == nil && l.Clusters == nil && l.Others == nil && f.network == nil {
		return nil, nil
	}
	return json.Marshal(l)
}

// UnmarshalLabels gives f, which has its Instance, what MarshalLabels encoded.
// It passes over what does not fit, since programs may store anything with a job.
func (f *File) UnmarshalLabels(encoded []byte) error {
	var l labels
	if json.Unmarshal(encoded, &l) == nil && l.Version > labelsVersion {
		return fmt.Errorf("unknown format version %d of the job's labels (this release reads %d)", l.Version, labelsVersion)
	}
	if len(l.Nodes) == f.rows() {
		f.NodeLabels = l.Nodes
	}
	if len(l.Clusters) == f.Instance.Clusters() {
		f.ClusterLabels = l.Clusters
	}
	if len(l.Others) == 1+f.rows() {
		f.others = table.NewRecords(l.Others[0])
		for _, row := range l.Others[1:] {
			f.others.Begin(0)
			for column, cell := range row[:min(len(row), len(l.Others[0]))] {
				f.others.Put(column, cell)
			}
		}
	}
	f.network, f.junctions = cmp.Or(f.Instance.Network(), l.network(f.Instance.Nodes())), l.Junctions
	return nil
}

// network returns nil unless l holds a sound network with so many stops.
func (l labels) network(stops int) *gtsp.Network {
	n := &gtsp.Network{Places: l.Places, Stops: l.Stops}
	used := slices.Clone(l.Stops)
	for _, link := range l.Links {
		n.Links = append(n.Links, gtsp.Link{From: int(link[0]), To: int(link[1]), Cost: max(link[2], 0), OneWay: link[3] != 0})
		used = append(used, int(link[0]), int(link[1]))
	}
	if len(l.Stops) != stops || slices.Min(used) < 0 || slices.Max(used) >= n.Places || n.Places > stops+2*gtsp.MaxLinks {
		return nil
	}
	return n
}

// rows counts the nodes, or the strokes, as the file lists them.
func (f *File) rows() int { return cmp.Or(len(f.Instance.Strokes()), f.Instance.Nodes()) }
