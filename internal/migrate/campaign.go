package migrate

import "bytes"

// firstCampaignHeader heads tables from before the columns settings, release and tour.
const firstCampaignHeader = "instance,seed,cost,best_known,gap_pct,seconds,stop_reason,error,iterations,file,job,fingerprint\n"

// CampaignTable returns a table that an earlier release wrote as it would be
// written today, so that it does not pass for one that the user has edited. It
// returns any other text unchanged.
func CampaignTable(table []byte) []byte {
	if !bytes.HasPrefix(table, []byte(firstCampaignHeader)) {
		return table
	}
	widened := bytes.ReplaceAll(table, []byte("\n"), []byte(",,,\n"))
	return bytes.Replace(widened, []byte(",,,"), []byte(",settings,release,tour"), 1)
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
