package compat

// What a release stores. A test passes over a case that an older release's folder lacks.

// problem is a file in inputs/, and the flags that say how to read it.
type problem = string

// runningJobs are stored in the middle of their search. Their epochs are one
// iteration long, and they have two islands.
var runningJobs = map[string]struct {
	problem problem
	search  string
	// reach is the iteration that a job passes before it is stored.
	reach int
}{
	"ring":             {"points.gtsp", "--topology ring --iterations 400", 2},
	"regions":          {"points.gtsp", "--topology regions --iterations 400", 2},
	"breeding":         {"larger.gtsp", "--iterations 250", 35}, // by when it has a population
	"warm":             {"asymmetric.atsp", "--initial-tour rough.txt --iterations 400", 2},
	"precedence":       {"sheet.gtsp", "--iterations 400", 2},
	"overlap":          {"overlap.gtsp", "--iterations 400", 2},
	"shared":           {"shared.gtsp --open", "--iterations 400", 2}, // too little overlap for the engine of that name
	"shortlist":        {"huge.gtsp", "--iterations 200", 2},
	"hacs":             {"asymmetric.atsp", "--algorithm hacs --iterations 400", 2},
	"routes":           {"warehouse.csv --start dock --vehicles 3 --objective longest", "--iterations 400", 2},
	"precedenceBeta":   {"sheet.gtsp", "--beta 2 --no-snapshots --iterations 40", 2},
	"overlapRegions":   {"overlap.gtsp", "--topology regions --iterations 40", 2},
	"shortlistRegions": {"huge.gtsp", "--topology regions --iterations 40", 2},
}

// refusedNow are the running jobs that only the store of version 2 holds, since a new job may not have their settings.
var refusedNow = []string{"precedenceBeta", "overlapRegions", "shortlistRegions"}

// finishedJobs are stored with their results.
var finishedJobs = map[string]string{
	"finished":         "solve warehouse.csv --start dock",
	"matrix":           "solve plotter.json --start home --open",
	"portfolio":        "solve points.gtsp --seeds 3 --iterations 2",
	"finishedCampaign": "campaign warehouse.csv plotter.json --seeds 2 --best-known best.tsv",
	"network":          "solve warehouse.csv --network aisles.csv --start dock",
	"strokes":          "solve strokes.csv --start home --open",
	"globe":            "solve survey.csv --start launch --end jetty --forbid-from 800 --iterations 3",
	"ordered":          "solve cutting.csv --start home --iterations 3",
}

const (
	// queuedJob is stored before any worker has seen it.
	queuedJob        = "myrmex solve points.gtsp --islands 2 --iterations 3 --detach"
	halfDoneCampaign = "myrmex campaign points.gtsp --seeds 8 --iterations 40 --migrate-every 1 --detach"
)

// tables are written by local campaigns of two seeds. Between them they have every kind
// of instance and every setting, since a row's fingerprint covers both.
var tables = map[string]string{
	"campaign.csv": "points.gtsp warehouse.csv --iterations 3 --best-known best.tsv",
	"kinds.csv":    "sheet.gtsp overlap.gtsp huge.gtsp asymmetric.atsp strokes.csv survey.csv cutting.csv plotter.json --iterations 2",
	"defaults.csv": "warehouse.csv --network aisles.csv --start dock --open",
	"settings.csv": "points.gtsp --iterations 3 --stall 9 --time-limit 1h --target 1.5 --islands 2 --topology full --migrate-every 2 " +
		"--no-snapshots --ants 50 --beta 1 --rho 0.3 --xi 0.1 --q0 0.2 --exact-distances",
	"hacs.csv": "asymmetric.atsp --iterations 2 --algorithm hacs --tau0 paper --initial-tour rough.txt --forbid-from 100",
	"bare.csv": "points.gtsp --iterations 2 --no-pheromone --stop-at-best-known --best-known best.tsv",
}

// results are each written with every one of resultEndings.
var results = map[string]struct {
	problem problem
	search  string
}{
	"result":    {"warehouse.csv --start dock", ""},
	"points":    {"points.gtsp", ""},
	"network":   {"warehouse.csv --network aisles.csv --start dock", ""},
	"drawn":     {"strokes.csv --start home --open", ""},
	"globe":     {"survey.csv --start launch --end jetty", ""},
	"ordered":   {"cutting.csv --start home", ""},
	"routes":    {"warehouse.csv --start dock --vehicles 3 --objective longest", "--iterations 3"},
	"covering":  {"overlap.gtsp", ""},
	"matrix":    {"asymmetric.atsp", "--algorithm hacs --iterations 3"},
	"portfolio": {"points.gtsp", "--seeds 3 --iterations 2"},
}

var resultEndings = []string{".tour", ".json", ".csv"}
