package cli

import "testing"

func TestAnUnavoidableStandInIsNamedWithItsFlag(t *testing.T) {
	u := newUser(t)
	// The matrix's stand-ins are forbidden. The list's keep their price, and only its tour is refused.
	u.write("matrix.csv", "0,1,99999\n1,0,99999\n99999,99999,0\n")
	u.write("list.csv", "from,to,km\n1,2,1\n2,3,2\n3,4,3\n4,5,4\n5,6,5\n6,1,99999\n")
	remote := u.with("MYRMEX_NATS=" + u.startServices(1))
	const named = `99999 means no route \(--no-route none`
	for file, priced := range map[string]float64{"matrix.csv": 199999, "list.csv": 100014} {
		u.run(3, "solve --quiet --iterations 5", file).says(named)
		u.run(3, "solve --quiet --iterations 5 --seeds 2", file).says(named)
		remote.run(3, "wait --quiet", remote.run(0, "solve --iterations 5 --detach", file).line()).says(named)
		if got := u.solve(file + " --no-route none").Cost; got != priced {
			t.Errorf("%s costs %v with --no-route none, want %v", file, got, priced)
		}
	}
}
