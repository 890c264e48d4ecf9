package coordinator

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestAMeteredClockChargesOnlyTheSearch(t *testing.T) {
	const ms = time.Millisecond
	type report struct{ after, search time.Duration }
	for name, c := range map[string]struct {
		reports []report
		want    time.Duration
	}{
		"an ordinary exchange is charged": {[]report{{1020 * ms, 1000 * ms}}, 1020 * ms},
		"a wait for a worker is not":      {[]report{{time.Hour, 1000 * ms}}, 1000 * ms},
		"islands side by side count once": {[]report{{5000 * ms, 800 * ms}, {200 * ms, 1000 * ms}}, 1000 * ms},
		"islands in turn add up":          {[]report{{1000 * ms, 1000 * ms}, {time.Hour, 1000 * ms}}, 2000 * ms},
		"a report that was found stored":  {[]report{{0, 1000 * ms}}, 1000 * ms},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				began, metered, wall := time.Now(), newClock(true, time.Minute), newClock(false, time.Minute)
				for _, r := range c.reports {
					time.Sleep(r.after)
					metered.charge(r.search)
					wall.charge(r.search)
				}
				metered.settle()
				wall.settle()
				time.Sleep(time.Second)
				if metered.elapsed() != time.Minute+c.want || wall.elapsed() != time.Minute+time.Since(began) {
					t.Errorf("the metered clock says %v, want %v more than a minute; the wall's says %v", metered.elapsed(), c.want, wall.elapsed())
				}
			})
		})
	}
}
