package cli

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRoutesDoNotDependOnWhereTheyAreSolved(t *testing.T) {
	u, random := newUser(t), rand.New(rand.NewPCG(1, 1))
	table := "id,cluster,x,y,demand,earliest,latest\ndepot,depot,50,50,,,\n"
	for node := range 400 {
		opens := 100 + random.IntN(400)
		table += fmt.Sprintf("n%d,c%d,%d,%d,%d,%d,%d\n", node, node/2, random.IntN(100), random.IntN(100), 1+node/2%9, opens, opens+100)
	}
	u.write("day.csv", table)
	const search = "day.csv --start depot --capacity 60 --islands 3 --iterations 8 --migrate-every 2 "
	want, nats := u.solve(search+"--threads 1"), "--nats "+u.startServices(2)
	if got := u.solve(search + nats + " --output day.json"); !slices.Equal(got.Tour, want.Tour) || len(got.Routes) < 17 {
		t.Errorf("workers give %d routes that cost %v, but one thread gives %v", len(got.Routes), got.Cost, want.Cost)
	}
	if other := u.solve(search + "--seed 2"); slices.Equal(other.Tour, want.Tour) {
		t.Error("another seed gives the same routes, so this search proves nothing")
	}
	if portfolio := u.solve(search + nats + " --seeds 2 --initial-tour day.json"); portfolio.Cost > want.Cost || portfolio.Routes == nil {
		t.Errorf("a portfolio that starts from %v gives %v", want.Cost, portfolio.Cost)
	}
}
