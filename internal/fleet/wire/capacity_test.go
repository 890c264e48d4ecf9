package wire

import "testing"

func TestRoomIsNeverMoreThanIsFree(t *testing.T) {
	for usage, want := range map[Usage]int64{
		{Capacity: 1000, Kept: 100, Epochs: 200}: 500,
		{Capacity: 1000, Kept: 100, Epochs: 850}: 50,
		{Capacity: 1000, Kept: 550, Epochs: 450}: 0,
		{Capacity: 1000, Kept: 700}:              0,
	} {
		if got := usage.Room(); got != want {
			t.Errorf("%+v has room for %d, want %d", usage, got, want)
		}
	}
}
