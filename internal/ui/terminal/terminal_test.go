package terminal

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestSafeSpellsOutOnlyWhatIsHarmful(t *testing.T) {
	for text, want := range map[string]string{
		`Zürich 東京 C:\dir "x"`: `Zürich 東京 C:\dir "x"`,
		"a\x1b[2J\r\n\tb":      `a\x1b[2J\r\n\tb`,
		"\u009b\u202e\x9b":     `\u009b\u202e\x9b`,
	} {
		if got := Safe(text); got != want {
			t.Errorf("Safe(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzOutputIsHarmless(f *testing.F) {
	f.Add("a\x1b\u009b\x7f\u2028\u202e\xff😀")
	f.Fuzz(func(t *testing.T, text string) {
		var encoded strings.Builder
		if err := WriteJSON(&encoded, text); err != nil {
			t.Fatal(err)
		}
		line := strings.TrimSuffix(encoded.String(), "\n")
		if shown := Safe(text) + line; strings.ContainsFunc(shown, harmful) || !utf8.ValidString(shown) {
			t.Errorf("%q shows as %q", text, shown)
		}
		var decoded string
		if err := json.Unmarshal([]byte(line), &decoded); err != nil || utf8.ValidString(text) && decoded != text {
			t.Errorf("%q comes back as %q, %v", text, decoded, err)
		}
	})
}
