package table

import (
	"slices"
	"testing"
)

func TestSloppyRows(t *testing.T) {
	for _, c := range []struct {
		line      string
		delimiter byte
		want      []string
	}{
		{`5" bolt,"a "b" c",d`, ',', []string{`5" bolt`, `a "b" c`, "d"}},
		{` "a", "b, c"`, ',', []string{"a", "b, c"}},
		{`"open,b`, ',', []string{"open,b"}},
		{"  1 \t 2  \"a b\" 3", Blanks, []string{"1", "2", "a b", "3"}},
	} {
		if got := Split([]byte(c.line), c.delimiter); !slices.Equal(got, c.want) {
			t.Errorf("%.30q gives %q", c.line, got)
		}
	}
}
