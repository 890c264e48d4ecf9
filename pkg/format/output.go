package format

import (
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/keep"
)

// WriteFile writes r in the form that the ending of path names; see Write. The
// file appears whole or not at all. Any error is an *Error.
func (r Result) WriteFile(path string) error {
	_, err := public(r, keep.Replace(path, func(w io.Writer) error { return r.Write(w, filepath.Ext(path)) }))
	return err
}

// Write writes r in the form with the given ending:
//
//   - ".tour" is a TSPLIB tour.
//   - ".json" is one line of JSON.
//   - ".csv" has a row for each stop, with the input's other columns last.
//   - ".geojson" has the route and its stops as features. It needs coordinates.
//   - ".sol" has VRPLIB's line for each route. It needs a start.
func (r Result) Write(w io.Writer, ending string) error {
	r.Version = jsonVersion
	switch strings.ToLower(ending) {
	case ".tour":
		return r.writeTour(w)
	case ".json":
		return json.NewEncoder(w).Encode(r)
	case ".csv":
		return r.writeCSV(w)
	case ".geojson":
		return r.writeGeoJSON(w)
	case ".sol":
		return r.writeSolution(w)
	}
	return errors.New("the name of an output file must end in .tour, .json, .csv, .geojson or .sol")
}
