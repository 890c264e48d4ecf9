package jsonfile

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// The columns that hold what a feature has outside its properties.
const (
	geometryX = "geometry's longitude"
	geometryY = "geometry's latitude"
	featureID = "feature's id"
)

// readFeature reads a GeoJSON feature as a row, with its properties as columns.
func (r *reader) readFeature() error {
	line, placed := r.beginRecord(), false
	if r.records.Len() > gtsp.MaxNodes {
		return draft.TooManyNodes(r.Source, line)
	}
	err := r.object(func(key string) error {
		switch key = strings.ToLower(key); {
		case key == "properties" && r.at('{'):
			return r.readFields(line, false)
		case key == "geometry" && r.at('{'):
			placed = true
			return r.object(r.readGeometry)
		case key == "id":
			id, err := r.scalar()
			return cmp.Or(err, r.set(featureID, id))
		}
		return r.skip(0)
	})
	if err == nil && !placed {
		return r.Errorf(line, "feature %d has no geometry", r.records.Len())
	}
	return err
}

func (r *reader) readGeometry(key string) error {
	notPoint := func(kind string) error {
		return r.Errorf(r.Line, "the geometry of feature %d is %s, and only a Point can be visited", r.records.Len(), kind)
	}
	switch strings.ToLower(key) {
	case "type":
		kind, err := r.quoted()
		if err == nil && !strings.EqualFold(kind, "Point") {
			return notPoint(text.Quote(kind))
		}
		return err
	case "coordinates":
		if r.at('[') && bytes.HasPrefix(bytes.TrimSpace(r.Rest[1:]), []byte("[")) {
			return notPoint("a line, an area or several points")
		}
		var store [4]float64
		at, err := r.coordinates(store[:0])
		if err != nil {
			return err
		} else if len(at) < 2 {
			return r.Errorf(r.Line, "feature %d needs a longitude and a latitude", r.records.Len())
		}
		r.offGlobe = r.offGlobe || draft.CheckOnGlobe(at[1], at[0]) != nil
		return cmp.Or(r.set(geometryX, strconv.FormatFloat(at[0], 'g', -1, 64)), r.set(geometryY, strconv.FormatFloat(at[1], 'g', -1, 64)))
	}
	return r.skip(0)
}

// withGeometry gives the features' own coordinates and ids their roles, unless
// the user or a property has claimed them.
func (r *reader) withGeometry(o shape.Options) shape.Options {
	columns := map[shape.Role]string{}
	maps.Copy(columns, o.Columns)
	x, y := shape.Longitude, shape.Latitude
	if r.offGlobe && r.lines["crs"] > 0 {
		r.Warnf(r.lines["crs"], `the file has a "crs" and its coordinates are not degrees, so they are read as x and y in a plane`)
		x, y = shape.X, shape.Y
	}
	if columns[shape.X] == "" && columns[shape.Latitude] == "" {
		columns[x], columns[y] = geometryX, geometryY
	}
	h := r.records.Header()
	_, chosen := columns[shape.ID]
	named := slices.ContainsFunc(h.Names, func(name string) bool { role, _ := shape.RoleOf(name); return role == shape.ID })
	if h.Column(featureID) >= 0 && (!chosen && !named || strings.EqualFold(columns[shape.ID], "id") && h.Column("id") < 0) {
		columns[shape.ID] = featureID
	}
	o.Columns = columns
	return o
}
