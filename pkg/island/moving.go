package island

import "github.com/myrmex-gtsp/myrmex/internal/run"

// Model and the names below it are moving to package run.
type (
	Model = run.Model
	Local = run.Local
)

// NewModel and the names below it are moving to package run.
var (
	NewModel      = run.NewModel
	Footprint     = run.Footprint
	UsableIslands = run.UsableIslands
)
