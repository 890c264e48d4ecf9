package format

import (
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

func (h header) hasRole(r role) bool { return h.has(roleNames[r]...) }
func (h header) planar() bool        { return h.hasRole(roleX) && h.hasRole(roleY) }
func (h header) spherical() bool     { return h.hasRole(roleLatitude) && h.hasRole(roleLongitude) }

func (h header) hasCoordinates() bool { return h.planar() || h.spherical() }

func (h header) hasKnownColumn() bool {
	return slices.ContainsFunc(roleNames[:], func(names []string) bool { return h.has(names...) })
}

// csvReader reads a table of points.
type csvReader struct {
	*table
	draft
	named namedClusters

	// The columns in use; idColumn is -1 if there is none.
	axisColumns             []int
	clusterColumn, idColumn int
}

func readCSV(src *source) (*draft, error) {
	h, err := findPointsHeader(src)
	if err != nil {
		return nil, err
	}
	r := &csvReader{table: newTable(src, h)}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	if err := r.eachRow(r.readPoint); err != nil {
		return nil, err
	}
	if len(r.Points) == 0 {
		return nil, src.errorf(h.line, "there are no rows below the header")
	}
	r.Exact = true
	r.named.fill(&r.draft, src)
	return &r.draft, nil
}

func findPointsHeader(src *source) (header, error) {
	if h, found := findHeader(src.head, func(h header) bool { return h.hasCoordinates() && h.hasRole(roleCluster) }); found {
		return h, nil
	}
	if h, found := findHeader(src.head, header.hasCoordinates); found {
		return h, src.errorf(h.line, "the header has no cluster column: call one cluster, set, group, item or sku")
	}
	if h, found := findHeader(src.head, header.hasKnownColumn); found {
		return h, src.errorf(h.line, "the header needs the columns x and y, or lat and lon, but has %s", quote(strings.Join(h.names, ", ")))
	}
	return header{}, src.errorf(1, "found no header row, such as cluster,x,y or cluster,lat,lon")
}

func (r *csvReader) chooseColumns() error {
	axes := []role{roleX, roleY, roleZ}
	r.Metric = gtsp.Euclidean
	if r.spherical() {
		if r.planar() {
			return r.src.errorf(r.header.line, "the header has both x, y and lat, lon: keep the pair to measure by")
		}
		axes, r.Metric = []role{roleLatitude, roleLongitude}, gtsp.GreatCircle
	}
	for _, axis := range axes {
		if column := r.column(axis); column >= 0 {
			r.axisColumns = append(r.axisColumns, column)
		}
	}
	r.clusterColumn, r.idColumn = r.column(roleCluster), r.column(roleID)

	used := append([]int{r.clusterColumn, r.idColumn}, r.axisColumns...)
	var ignored []string
	for column, name := range r.names {
		switch {
		case name == "" || slices.Contains(used, column):
		case slices.Contains(used, slices.Index(r.names, name)):
			return r.src.errorf(r.header.line, "the header has the column %s twice", quote(name))
		default:
			ignored = append(ignored, quote(name))
		}
	}
	if len(ignored) > 0 {
		r.src.warnf(r.header.line, "the clusters come from column %s; ignoring %s", quote(r.names[r.clusterColumn]), strings.Join(ignored, ", "))
	}
	return nil
}

// column returns the column with the role's best name, or -1.
func (r *csvReader) column(wanted role) int {
	for _, name := range roleNames[wanted] {
		if column := slices.Index(r.names, name); column >= 0 {
			return column
		}
	}
	return -1
}

func (r *csvReader) readPoint() (err error) {
	var at [3]float64
	for axis, column := range r.axisColumns {
		if at[axis], err = r.number(column); err != nil {
			return err
		}
	}
	cluster := r.field(r.clusterColumn)
	if cluster == "" {
		return r.missing(r.clusterColumn)
	}
	r.named.add(cluster, r.line)
	if r.idColumn >= 0 {
		r.nodeLabels = push(r.nodeLabels, strings.Clone(r.field(r.idColumn)), 0)
	}
	return r.addPoint(r.src, r.line, at)
}
