package campaign

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Users have tables and plans of these versions, which every release must take up.
const (
	fingerprintV1 = "v1-d7559fef16cd77b9ac5c3280"
	tableV1       = "instance,seed,cost,best_known,gap_pct,seconds,stop_reason,error,iterations,file,job,fingerprint\n" +
		"pair,1,10,8,25,0.5,stall,,300,pair.csv,j1," + fingerprintV1 + "\n"
	tableV2 = "instance,seed,cost,best_known,gap_pct,seconds,stop_reason,error,iterations,file,job,fingerprint,settings,release,tour\n" +
		"pair,1,10,8,25,0.5,stall,,300,pair.csv,j1," + fingerprintV1 + ",,,\n"
	tableV3 = "instance,seed,cost,best_known,gap_pct,seconds,stop_reason,error,iterations,file,job,fingerprint,settings,release,tour,curve\n" +
		"pair,1,10,8,25,0.5,stall,,300,pair.csv,j1," + fingerprintV1 + ",,,,\n"
	planV2 = `{"version":2,"rows":[{"instance":"pair","seed":1,"cost":10,"best_known":8,"seconds":0.5,"stop_reason":"stall","error":"","iterations":300,` +
		`"file":"pair.csv","job":"j1","tour":"=a.tours/pair.tour","settings":"--open","release":"v1.2.0","fingerprint":"` + fingerprintV1 + `"}]}`
	planV1 = `{"version":1,"rows":[{"instance":"pair","seed":1,"cost":10,"best_known":8,"seconds":0.5,"stop_reason":"stall",` +
		`"error":"","iterations":300,"file":"pair.csv","job":"j1","fingerprint":"` + fingerprintV1 + `"},{"instance":"pair","seed":2}]}`
)

// pairPlan returns the plan of tableV1's run, once for each path.
func pairPlan(t *testing.T, paths ...string) (plan Plan) {
	t.Helper()
	in, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}, {1}}, Points: []gtsp.Point{{}, {X: 3, Y: 4}}, Metric: gtsp.Euclidean, Round: true})
	if err != nil {
		t.Fatal(err)
	}
	digest, _ := DigestOf(in)
	for _, path := range paths {
		row, _ := NewRow(File{Path: path, Name: "pair"}, digest, transport.Run{Settings: island.Settings{Seed: 1, Islands: 1}, BestKnown: new(8.0)})
		plan.Rows = append(plan.Rows, row)
	}
	return plan
}

// resumed returns the table of pairPlan after it has reused a table.
func resumed(t *testing.T, table string, paths ...string) string {
	t.Helper()
	plan := pairPlan(t, paths...)
	finished, _ := readFinished("rows.csv", []byte(table))
	plan.Reuse(finished)
	var written strings.Builder
	if err := WriteCSV(&written, slices.DeleteFunc(plan.Rows, func(r Row) bool { return !r.Finished() })); err != nil {
		t.Fatal(err)
	}
	return written.String()
}

func TestVersion1IsStillRead(t *testing.T) {
	if got := resumed(t, tableV1, "pair.csv"); got != tableV3 {
		t.Errorf("got\n%s", got)
	}
	finished, _ := readFinished("rows.csv", []byte(tableV1))
	stored, err := decodePlan([]byte(planV1), make([]transport.Job, 1))
	if err != nil || !reflect.DeepEqual(stored.Rows[:1], finished) || !slices.Equal(stored.Pending(), []int{1}) {
		t.Errorf("got %+v and %v", stored, err)
	}
	if _, err := decodePlan([]byte(`{"version":3}`), nil); err == nil || !strings.Contains(err.Error(), "version 3") {
		t.Errorf("a later version gives %v", err)
	}
}

func TestVersion3KeepsItsCurveUpToAnyDamage(t *testing.T) {
	withCurve := func(cell string) string { return strings.Replace(tableV3, ",,,,\n", ",,,,"+cell+"\n", 1) }
	for cell, want := range map[string]string{"12.5@0.01 10@0.25": "12.5@0.01 10@0.25", "'-1@0 -2@1": "'-1@0 -2@1", "12@0.01 1": "12@0.01", "12@0.5 10@0.": "12@0.5", "NaN@1": ""} {
		if got := resumed(t, withCurve(cell), "pair.csv"); got != withCurve(want) {
			t.Errorf("%q gives\n%s", cell, got)
		}
	}
}

func TestVersion2IsStillRead(t *testing.T) {
	table := strings.Replace(tableV2, ",,,\n", ",'--open,v1.2.0,'=a.tours/pair.tour\n", 1)
	finished, _ := readFinished("rows.csv", []byte(table))
	stored, err := decodePlan([]byte(planV2), nil)
	if err != nil || !reflect.DeepEqual(stored.Rows, finished) {
		t.Errorf("got %+v and %v, want %+v", stored, err, finished)
	}
	if got, want := resumed(t, table, "pair.csv"), strings.Replace(tableV3, ",,,,\n", ",,v1.2.0,'=a.tours/pair.tour,\n", 1); got != want {
		t.Errorf("got\n%s", got)
	}
}

// A renamed, moved or added field of the settings could make every stored row run again.
func TestTheFingerprintCoversTheSettingsAsItAlwaysHas(t *testing.T) {
	const stored = `{"colony":{"algorithm":"hacs","ants":2,"beta":3,"rho":0.4,"xi":0.5,"q0":0.6,"tau0":"paper","no_pheromone":true},` +
		`"seed":7,"islands":8,"topology":"ring","migrate_every":9,"no_snapshots":true,` +
		`"stop":{"stall":10,"iterations":11,"time_limit":12,"target":13},"initial_tour":[1,0]}`
	var r recipe
	if err := json.Unmarshal([]byte(stored), &r.settings); err != nil {
		t.Fatal(err)
	}
	sum := sha256.Sum256(append(make([]byte, sha256.Size), stored+"pair"...))
	if got, err := r.fingerprint("pair"); got != fmt.Sprintf("v1-%x", sum[:12]) {
		t.Errorf("got %s and %v for %+v", got, err, r.settings)
	}
}

func TestAStoredRowWhoseFingerprintHasItsPathIsReused(t *testing.T) {
	byPath, _ := pairPlan(t, "pair.csv").Rows[0].recipe.fingerprint("./a/pair.csv")
	table := strings.NewReplacer("\npair,", "\n./a/pair.csv,", ",pair.csv", ",./a/pair.csv", fingerprintV1, byPath).Replace(tableV1)
	if got := resumed(t, table, "pair.csv"); got != tableV3 {
		t.Errorf("got\n%s", got)
	}
}

func TestARowServesOnlyItsOwnOfTwoCopies(t *testing.T) {
	if got := resumed(t, tableV1, "copy/pair.csv", "pair.csv"); got != tableV3 {
		t.Errorf("got\n%s", got)
	}
}

func TestATableIsResumedAsASpreadsheetSavedItAndThenBackedUp(t *testing.T) {
	t.Chdir(t.TempDir())
	rows, _ := readFinished("rows.csv", []byte(tableV1))
	for _, table := range []string{
		tableV1, tableV2, tableV3,
		strings.NewReplacer(",", ";", "0.5", "0,5", "\n", "\r\n").Replace(tableV1),
		utf16(strings.ReplaceAll(tableV1, ",", "\t")),
		"\ufeffMonday's runs\n\n" + tableV1 + ",,,\n",
		strings.NewReplacer("fingerprint", "fingerprint,notes", fingerprintV1, fingerprintV1+",\"good,\nkeep\"").Replace(tableV1),
		strings.Replace(tableV1, fingerprintV1, fingerprintV1+",a note with no title", 1),
		strings.Replace(tableV1, "stall,,", "stall,a note,", 1),
		strings.NewReplacer(",300,", ",300.0,", "stop_reason", "Stop reason").Replace(tableV1),
		strings.Replace(tableV1, "instance,seed,cost", "Instance,SEED,Cost", 1),
	} {
		if got := resumed(t, table, "pair.csv"); got != tableV3 {
			t.Errorf("%q gives\n%s", table, got)
		}
		write(t, "rows.csv", table)
		if backup, err := (Journal{"rows.csv"}).Replace(rows); err != nil || (backup == "") != (table == tableV1 || table == tableV2 || table == tableV3) {
			t.Errorf("%q gives the backup %q and %v", table, backup, err)
		}
	}
}

func TestDoubtfulRowsAreNotReused(t *testing.T) {
	tables := []string{
		strings.Replace(tableV1, "stall,,300", "time_limit,,0", 1),
		strings.Replace(tableV1, "stall", "cancelled", 1),
		strings.Replace(tableV1, ",10,", `,"1,040",`, 1),
		strings.Replace(tableV1, ",10,", ",1.23457E+11,", 1),
	}
	for length := range len(tableV1) - 1 {
		tables = append(tables, tableV1[:length])
	}
	for _, table := range tables {
		if got := resumed(t, table, "pair.csv"); strings.Contains(got, "j1") {
			t.Errorf("%q was reused", table)
		}
	}
}

func FuzzReadFinished(f *testing.F) {
	f.Add([]byte(tableV1))
	f.Fuzz(func(t *testing.T, table []byte) {
		rows, _ := readFinished("rows.csv", table)
		encoded, err := Plan{Rows: rows}.Encode()
		if err != nil || bytes.Contains(encoded, []byte(`"cost":null`)) {
			t.Errorf("got %s and %v", encoded, err)
		}
	})
}
