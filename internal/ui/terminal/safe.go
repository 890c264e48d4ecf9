// Package terminal writes for people: it makes users' text harmless, lays out
// tables and keeps a live status line below other messages.
package terminal

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Safe spells out, as Go escapes, whatever in text could move the cursor,
// start a line, change colours or reorder what is shown.
func Safe(text string) string {
	var shown strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if harmful(r) || (r == utf8.RuneError && size == 1) {
			quoted := strconv.QuoteToASCII(text[:size])
			shown.WriteString(quoted[1 : len(quoted)-1])
		} else {
			shown.WriteString(text[:size])
		}
		text = text[size:]
	}
	return shown.String()
}

// harmful reports whether a terminal would obey r instead of showing it.
func harmful(r rune) bool {
	return unicode.IsControl(r) || (r >= utf8.RuneSelf && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp))
}
