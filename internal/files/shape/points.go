package shape

import (
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func hasRole(h table.Header, r Role) bool { return h.Column(roleNames[r]...) >= 0 }
func planar(h table.Header) bool          { return hasRole(h, X) && hasRole(h, Y) }
func spherical(h table.Header) bool       { return hasRole(h, Latitude) && hasRole(h, Longitude) }

// HasCoordinates reports whether h is the header of a table of points.
func HasCoordinates(h table.Header) bool { return planar(h) || spherical(h) }

// HasKnownColumn reports whether any column of h has a role.
func HasKnownColumn(h table.Header) bool {
	return slices.ContainsFunc(roleNames[:], func(names []string) bool { return h.Column(names...) >= 0 })
}

// csvReader reads a table of points.
type csvReader struct {
	*table.Reader
	src *text.Source
	draft.Draft
	named draft.NamedClusters

	// The columns in use; idColumn is -1 if there is none.
	axisColumns             []int
	clusterColumn, idColumn int
}

// Read reads a table of points.
func Read(src *text.Source) (*draft.Draft, error) {
	h, err := findPointsHeader(src)
	if err != nil {
		return nil, err
	}
	r := &csvReader{Reader: table.NewReader(src, h), src: src}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	if err := r.Each(r.readPoint); err != nil {
		return nil, err
	}
	if len(r.Points) == 0 {
		return nil, src.Errorf(h.Line, "there are no rows below the header")
	}
	r.Exact = true
	r.named.Fill(&r.Draft, src)
	return &r.Draft, nil
}

func findPointsHeader(src *text.Source) (table.Header, error) {
	if h, found := table.FindHeader(src.Head, func(h table.Header) bool { return HasCoordinates(h) && hasRole(h, Cluster) }); found {
		return h, nil
	}
	if h, found := table.FindHeader(src.Head, HasCoordinates); found {
		return h, src.Errorf(h.Line, "the header has no cluster column: call one cluster, set, group, item or sku")
	}
	if h, found := table.FindHeader(src.Head, HasKnownColumn); found {
		return h, src.Errorf(h.Line, "the header needs the columns x and y, or lat and lon, but has %s", text.Quote(strings.Join(h.Names, ", ")))
	}
	return table.Header{}, src.Errorf(1, "found no header row, such as cluster,x,y or cluster,lat,lon")
}

func (r *csvReader) chooseColumns() error {
	axes := []Role{X, Y, Z}
	r.Metric = gtsp.Euclidean
	if spherical(r.Header) {
		if planar(r.Header) {
			return r.src.Errorf(r.Header.Line, "the header has both x, y and lat, lon: keep the pair to measure by")
		}
		axes, r.Metric = []Role{Latitude, Longitude}, gtsp.GreatCircle
	}
	for _, axis := range axes {
		if column := r.column(axis); column >= 0 {
			r.axisColumns = append(r.axisColumns, column)
		}
	}
	r.clusterColumn, r.idColumn = r.column(Cluster), r.column(ID)

	used := append([]int{r.clusterColumn, r.idColumn}, r.axisColumns...)
	var ignored []string
	for column, name := range r.Names {
		switch {
		case name == "" || slices.Contains(used, column):
		case slices.Contains(used, slices.Index(r.Names, name)):
			return r.src.Errorf(r.Header.Line, "the header has the column %s twice", text.Quote(name))
		default:
			ignored = append(ignored, text.Quote(name))
		}
	}
	if len(ignored) > 0 {
		r.src.Warnf(r.Header.Line, "the clusters come from column %s; ignoring %s", text.Quote(r.Names[r.clusterColumn]), strings.Join(ignored, ", "))
	}
	return nil
}

// column returns the column with the role's best name, or -1.
func (r *csvReader) column(wanted Role) int {
	for _, name := range roleNames[wanted] {
		if column := slices.Index(r.Names, name); column >= 0 {
			return column
		}
	}
	return -1
}

func (r *csvReader) readPoint() (err error) {
	var at [3]float64
	for axis, column := range r.axisColumns {
		if at[axis], err = r.Number(column); err != nil {
			return err
		}
	}
	cluster := r.Field(r.clusterColumn)
	if cluster == "" {
		return r.Missing(r.clusterColumn)
	}
	r.named.Add(cluster, r.Line)
	if r.idColumn >= 0 {
		r.NodeLabels = draft.Push(r.NodeLabels, strings.Clone(r.Field(r.idColumn)), 0)
	}
	return r.AddPoint(r.src, r.Line, at)
}
