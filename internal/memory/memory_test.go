package memory

import "testing"

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	if err := fits(3_600_000_000, 4_000_000_000); err == nil || err.Error() != "needs 3.6 GB of memory, and this machine can spare 3.2 GB" {
		t.Errorf("got %v", err)
	}
	if err := fits(3_200_000_000, 4_000_000_000); err != nil {
		t.Error(err)
	}
	if Check(Limit()) == nil {
		t.Error("all of the machine's memory is granted")
	}
}
