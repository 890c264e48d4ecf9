package migrate

import (
	"bytes"
	"strings"
)

// CampaignTable returns a table that an earlier release wrote as it would be
// written under today's header, so that it does not pass for one that the user has
// edited. Columns were only ever added at the end. It returns any other text unchanged.
func CampaignTable(table []byte, header []string) []byte {
	// The first tables ended with the column fingerprint, and the next with tour.
	for _, columns := range []int{12, 15} {
		if rows, found := bytes.CutPrefix(table, []byte(strings.Join(header[:columns], ",")+"\n")); found {
			padding := strings.Repeat(",", len(header)-columns) + "\n"
			return append([]byte(strings.Join(header, ",")+"\n"), bytes.ReplaceAll(rows, []byte("\n"), []byte(padding))...)
		}
	}
	return table
}

// FingerprintedPath returns the path that a row's fingerprint may cover in place
// of its file's stem, or "". The first release hashed the row's name, which is
// the path where two files share a stem.
func FingerprintedPath(instance, file string) string {
	if instance != file {
		return ""
	}
	return file
}
