package cli

import (
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestASheetIsCutAlikeHereAndOverNATS(t *testing.T) {
	u := newUser(t)
	u.write("sheet.gtsp", u.run(0, "generate --layout sheet --nodes 601 --clusters 151").line())
	const solve = "sheet.gtsp --islands 3 --iterations 12 --seed 4"
	here := u.solve(solve + " --output here.tour")
	remote := u.with("MYRMEX_NATS=" + u.startServices(2))
	if there := remote.solve(solve); !slices.Equal(here.Tour, there.Tour) {
		t.Errorf("the cost is %v here, and %v over NATS", here.Cost, there.Cost)
	}
	if got := u.run(0, "check sheet.gtsp here.tour").line(); got != strconv.Itoa(int(here.Cost)) {
		t.Errorf("check says %s, and solve %v", got, here.Cost)
	}
	if again := remote.solve("sheet.gtsp --seeds 2 --iterations 1 --initial-tour here.tour"); again.Cost > here.Cost {
		t.Errorf("a portfolio went from %v to %v", here.Cost, again.Cost)
	}
	remote.run(0, "campaign sheet.gtsp --seeds 2 --iterations 1 --output rows.csv")
	if rows := u.rows("rows.csv"); len(rows) != 2 || slices.Contains(column(rows, "cost"), "") {
		t.Errorf("the campaign's rows are %v", rows)
	}

	backwards := []string{"1"}
	for _, node := range slices.Backward(here.Tour[1:]) {
		backwards = append(backwards, strconv.Itoa(node))
	}
	u.write("backwards.tour", strings.Join(backwards, "\n"))
	u.run(1, "check sheet.gtsp backwards.tour").says(`cluster \d+ must come before cluster \d+`)
	remote.run(2, "solve sheet.gtsp --algorithm hacs").says("hacs cannot keep the precedence")
}
