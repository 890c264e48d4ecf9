package jsonfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/shape"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// The columns that hold what a feature has outside its properties.
const (
	geometryColumn = "geometry"
	idColumn       = "feature's id"
	featureColumn  = "feature" // its number, if it has several points
)

// geoReader reads each point of GeoJSON as a row, with its feature's properties as columns.
type geoReader struct {
	*reader
	crs      text.Mention
	features int
	// These belong to the current feature.
	cells  [][2]string
	points []string
}

func (r *reader) readGeoJSON() {
	g := &geoReader{reader: r}
	r.eachObject(g.readFeature)
	r.Do(g.giveRoles, func() { r.readTable(r.options) })
}

// readFeature reads a feature, a collection of them, or a bare geometry.
func (g *geoReader) readFeature() {
	g.cells, g.points = g.cells[:0], g.points[:0]
	line, isCollection := g.readObject(0)
	if isCollection {
		return
	}
	g.features++
	if len(g.points) == 0 {
		g.Fail(line, "feature %d has no geometry with coordinates", g.features)
	}
	if len(g.points) > 1 {
		g.ReadAs("each point of a MultiPoint is a node")
	}
	if strings.EqualFold(g.options.Columns[shape.Cluster], featureColumn) {
		g.keep(featureColumn, strconv.Itoa(g.features))
	}
	for i := 0; i < len(g.points) && !g.Failed(); i++ {
		g.beginRecord(line)
		g.set(geometryColumn, g.points[i])
		for _, cell := range g.cells {
			g.set(cell[0], cell[1])
			if i > 0 {
				g.Repeat(len(cell[0]) + len(cell[1]))
			}
		}
	}
}

func (g *geoReader) keep(key, value string) { g.cells = append(g.cells, [2]string{key, value}) }

// readObject reads any of GeoJSON's objects, and passes over its foreign members.
func (g *geoReader) readObject(depth int) (line int, isCollection bool) {
	for key := range g.members() {
		line = cmp.Or(line, g.line())
		switch key = strings.ToLower(key); {
		case key == "features" && g.at('['):
			isCollection = true
			for range g.elements() {
				g.readFeature()
			}
		case key == "geometry" && g.at('{'):
			g.readObject(depth + 1)
		case key == "geometries" && g.at('['):
			for range g.elements() {
				g.readObject(depth + 1)
			}
		case key == "coordinates" && g.at('['):
			g.readCoordinates()
		case key == "properties" && g.at('{') && depth == 0:
			for name := range g.members() {
				g.readField(name, g.keep, true)
			}
		case key == "type":
			if kind := g.scalar(); strings.Contains(kind, "Line") || strings.Contains(kind, "Polygon") || kind == "Topology" {
				g.fail("the geometry of feature %d is %s, and only points can be visited", g.features+1, text.Quote(kind))
			}
		case key == "id" && depth == 0:
			g.keep(idColumn, g.scalar())
		case key == "name" && g.features == 0 && depth == 0:
			g.Name = text.UTF8(g.scalar())
		case key == "crs" && !g.at('n'):
			g.crs.Note(g.line(), g.scalar())
		case key == "precedence" || key == "clusters" && g.features > 0:
			g.fail("%s belongs to our own format: in GeoJSON, give the features the properties cluster and after", text.Quote(key))
		default:
			g.skip()
		}
	}
	return line, isCollection
}

// readCoordinates keeps each position as it is written.
func (g *geoReader) readCoordinates() {
	raw := g.value()
	if bytes.Count(raw, []byte("[")) == 1 {
		g.points = append(g.points, string(raw))
		return
	}
	var positions []json.RawMessage
	_ = json.Unmarshal(raw, &positions) // the decoder has checked that it is an array
	for _, position := range positions {
		g.points = append(g.points, string(position))
	}
}

// giveRoles gives the features' own coordinates and ids their roles, unless the user or a property has claimed them.
func (g *geoReader) giveRoles() {
	o := &g.options
	o.Columns = maps.Collect(maps.All(o.Columns))
	titles := g.records.Titles()
	_, chosen := o.Columns[shape.ID]
	named := slices.ContainsFunc(titles, func(title string) bool { return shape.RoleOf(title) == shape.ID })
	if slices.Contains(titles, idColumn) && (!chosen && !named || strings.EqualFold(o.Columns[shape.ID], "id") && !slices.Contains(titles, "id")) {
		o.Columns[shape.ID] = idColumn
	}
	if o.Columns[shape.X]+o.Columns[shape.Latitude]+o.Columns[shape.XY]+o.Columns[shape.LatLon]+o.Columns[shape.LonLat] == "" {
		o.Columns[g.settleCRS()] = "1" // a property may have the same title
	}
}

// settleCRS tells degrees from a projection by the crs's number at EPSG, or else by the first position.
func (g *geoReader) settleCRS() shape.Role {
	var at [2]float64
	_ = json.Unmarshal([]byte(g.records.Row(nil, 0)[0]), &at) // the table's reader reports a bad position
	offGlobe, code := !draft.OnGlobe(at[1], at[0]), 0
	if g.crs.Line == 0 && !offGlobe {
		return shape.LonLat
	}
	if digits := regexp.MustCompile(`(?i)EPSG\D*(?:[\d.]*[:/])?(\d{4,6})`).FindStringSubmatch(g.crs.Text); digits != nil {
		code, _ = strconv.Atoi(digits[1]) // they are digits
	}
	degrees := code >= 4000 && code < 4400 || slices.Contains([]int{4490, 4612, 4617, 4674, 4979, 6318, 6668, 7844}, code) || regexp.MustCompile(`CRS:?(84|83|27)|"WGS ?84"`).MatchString(g.crs.Text)
	projected := code >= 2000 && code < 3800 || code == 3857 || code >= 20000
	chosen := g.Decide(g.crs.Line, "no crs that we know fits the coordinates",
		text.Reading{Means: "the coordinates are degrees", Settle: "--column lonlat=geometry", Unlikely: projected || offGlobe},
		text.Reading{Means: "the coordinates are projected, and so in a plane", Settle: "--column xy=geometry", Unlikely: degrees || g.crs.Line == 0})
	return []shape.Role{shape.LonLat, shape.XY}[chosen]
}
