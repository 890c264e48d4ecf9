package shape

import (
	"slices"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
)

// way is what a row says of its direction.
type way int

const (
	unstated way = iota
	forward
	backward
	bothWays
	closed
)

var (
	// plainWays holds the words that say a direction under any title.
	plainWays = map[string]way{
		"directed": forward, "oneway": forward, "unidirectional": forward,
		"undirected": bothWays, "twoway": bothWays, "bidirectional": bothWays, "bothways": bothWays,
	}
	// commonWays holds those that mean the same to everyone, in a column that asks "one way?".
	commonWays = map[string]way{
		"": unstated, "unknown": unstated, "na": unstated, "nan": unstated, "null": unstated,
		"yes": forward, "y": forward, "x": forward, "true": forward, "1": forward, "1.0": forward, "forward": forward, "ft": forward,
		"no": bothWays, "false": bothWays, "0": bothWays, "0.0": bothWays, "both": bothWays, "b": bothWays, "alternating": bothWays,
		"-1": backward, "-1.0": backward, "reverse": backward, "reversed": backward, "backward": backward, "tf": backward,
	}
	// The letters of true, false and no mean something else in shapefiles.
	letterWays = [2]map[string]way{{"t": forward, "f": bothWays, "n": bothWays}, {"f": forward, "t": backward, "n": closed}}
)

// ways reads the column oneway or twoway.
type ways struct {
	*columns
	role    Role
	column  int            // -1 if there is none
	letters map[string]way // nil until a row has one
}

// newWays takes a column of plainWays if no title says so, as with Gephi's Type.
func newWays(c *columns) *ways {
	role := OneWay
	if c.has(TwoWay) && (!c.has(OneWay) || c.Columns[TwoWay] != "") {
		role = TwoWay
	}
	_, chosen := c.Columns[role]
	for column := 0; column < len(c.header.Names) && !chosen && !c.has(role); column++ {
		if slices.ContainsFunc(c.cellsOf(column), func(cell string) bool { return plainWay(cell) != unstated }) && RoleOf(c.header.Names[column]) == "" {
			c.byRole[role] = column
			c.src.ReadAs("the directions come from column %s", c.header.Describe(column))
		}
	}
	return &ways{columns: c, role: role, column: c.use(role)}
}

func plainWay(cell string) way { return plainWays[without(nil, strings.ToLower(cell))] }

func (w *ways) read(t *table.Reader) way {
	if w.column < 0 {
		return unstated
	}
	word := strings.ToLower(t.Field(w.column))
	found, known := commonWays[word]
	if _, isLetter := letterWays[0][word]; isLetter {
		if w.letters == nil {
			w.settleLetters(t)
		}
		found, known = w.letters[word], true
	}
	switch {
	case !known && plainWay(word) != unstated:
		return plainWay(word)
	case !known || w.role == TwoWay && (found == backward || found == closed || slices.Contains([]string{"both", "b", "forward", "ft"}, word)):
		t.Fail("%s in column %s is no direction: write yes, no or -1; or if the column means something else, add --column %s=",
			text.Quote(t.Field(w.column)), t.Describe(w.column), w.role)
	case w.role == TwoWay && found != unstated:
		return forward + bothWays - found
	}
	return found
}

// settleLetters goes by the other words in the column's first rows.
func (w *ways) settleLetters(t *table.Reader) {
	has := func(words ...string) bool {
		return slices.ContainsFunc(append(w.sample(), t.Row), func(row []string) bool { return slices.Contains(words, strings.ToLower(cell(row, w.column))) })
	}
	shapefile := w.role == OneWay && has("b", "ft", "tf")
	fromDatabase := t.Field(w.column) == "t" || t.Field(w.column) == "f" // as PostgreSQL writes them
	chosen := w.src.Decide(t.Line, "the letters in column "+t.Describe(w.column)+" are unclear",
		text.Reading{Means: "T is true, and F and N are false", Settle: "write yes and no", Unlikely: shapefile},
		text.Reading{Means: "F is forwards, T backwards and N closed", Settle: "write 1 and -1",
			Unlikely: !shapefile && (!has("t", "f") || has("y", "yes", "no") || fromDatabase || !strings.HasPrefix(t.Names[w.column], "one"))})
	w.letters = letterWays[chosen]
}
