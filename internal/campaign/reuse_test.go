package campaign

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// Users have tables and plans of version 1, which every release must take up.
const (
	fingerprintV1 = "v1-d7559fef16cd77b9ac5c3280"
	tableV1       = "instance,seed,cost,best_known,gap_pct,seconds,stop_reason,error,iterations,file,job,fingerprint\n" +
		"pair,1,10,8,25,0.5,stall,,300,pair.csv,j1," + fingerprintV1 + "\n"
	planV1 = `{"version":1,"rows":[{"instance":"pair","seed":1,"cost":10,"best_known":8,"seconds":0.5,"stop_reason":"stall",` +
		`"error":"","iterations":300,"file":"pair.csv","job":"j1","fingerprint":"` + fingerprintV1 + `"},{"instance":"pair","seed":2}]}`
)

// pairPlan returns the plan of tableV1's run, once for each path.
func pairPlan(t *testing.T, paths ...string) (plan Plan) {
	t.Helper()
	in, err := gtsp.New(gtsp.Problem{Clusters: [][]int{{0}, {1}}, Points: []gtsp.Point{{}, {X: 3, Y: 4}}, Metric: gtsp.Euclidean})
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
	if got := resumed(t, tableV1, "pair.csv"); got != tableV1 {
		t.Errorf("got\n%s", got)
	}
	finished, _ := readFinished("rows.csv", []byte(tableV1))
	stored, err := DecodePlan([]byte(planV1), make([]transport.Job, 1))
	if err != nil || !reflect.DeepEqual(stored.Rows[:1], finished) || !slices.Equal(stored.Pending(), []int{1}) {
		t.Errorf("got %+v and %v", stored, err)
	}
	if _, err := DecodePlan([]byte(`{"version":2}`), nil); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a later version gives %v", err)
	}
}

func TestAStoredRowWhoseFingerprintHasItsPathIsReused(t *testing.T) {
	byPath, _ := pairPlan(t, "pair.csv").Rows[0].recipe.fingerprint("./a/pair.csv")
	table := strings.NewReplacer("\npair,", "\n./a/pair.csv,", ",pair.csv", ",./a/pair.csv", fingerprintV1, byPath).Replace(tableV1)
	if got := resumed(t, table, "pair.csv"); got != tableV1 {
		t.Errorf("got\n%s", got)
	}
}

func TestARowServesOnlyItsOwnOfTwoCopies(t *testing.T) {
	if got := resumed(t, tableV1, "copy/pair.csv", "pair.csv"); got != tableV1 {
		t.Errorf("got\n%s", got)
	}
}

func TestATableIsResumedAsASpreadsheetSavedItAndThenBackedUp(t *testing.T) {
	t.Chdir(t.TempDir())
	rows, _ := readFinished("rows.csv", []byte(tableV1))
	for _, table := range []string{
		tableV1,
		strings.NewReplacer(",", ";", "0.5", "0,5", "\n", "\r\n").Replace(tableV1),
		utf16(strings.ReplaceAll(tableV1, ",", "\t")),
		"\ufeffMonday's runs\n\n" + tableV1 + ",,,\n",
		strings.NewReplacer("fingerprint", "fingerprint,notes", fingerprintV1, fingerprintV1+",\"good,\nkeep\"").Replace(tableV1),
		strings.Replace(tableV1, fingerprintV1, fingerprintV1+",a note with no title", 1),
		strings.Replace(tableV1, "stall,,", "stall,a note,", 1),
		strings.NewReplacer(",300,", ",300.0,", "stop_reason", "Stop reason").Replace(tableV1),
		strings.Replace(tableV1, "instance,seed,cost", "Instance,SEED,Cost", 1),
	} {
		if got := resumed(t, table, "pair.csv"); got != tableV1 {
			t.Errorf("%q gives\n%s", table, got)
		}
		write(t, "rows.csv", table)
		if backup, err := (Journal{"rows.csv"}).Replace(rows); err != nil || (backup == "") != (table == tableV1) {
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
