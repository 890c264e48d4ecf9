package format

import "github.com/myrmex-gtsp/myrmex/internal/labels"

// MarshalLabels encodes the user's names, columns and junctions, to be stored
// beside f.Instance. It returns nil if there are none.
func (f *File) MarshalLabels() ([]byte, error) {
	return labels.Encode(f.Instance, labels.Labels{Nodes: f.NodeLabels, Clusters: f.ClusterLabels, Junctions: f.junctions, Others: f.others, Network: f.network})
}

// UnmarshalLabels gives f, which has its Instance, what MarshalLabels encoded.
func (f *File) UnmarshalLabels(encoded []byte) error {
	l, err := labels.Decode(f.Instance, encoded)
	f.NodeLabels, f.ClusterLabels, f.junctions, f.others, f.network = l.Nodes, l.Clusters, l.Junctions, l.Others, l.Network
	return err
}
