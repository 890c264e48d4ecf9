package myrmex

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/worker"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func scattered() Problem {
	random := rand.New(rand.NewPCG(1, 1))
	p := Problem{Clusters: testrig.Clusters(240, 80), Start: new(100)}
	for range 240 {
		p.Points = append(p.Points, []float64{random.Float64(), random.Float64()})
	}
	return p
}

func TestNothingIsRounded(t *testing.T) {
	for _, side := range []float64{3e-12, 0.3, 1234.5678, 3e9} {
		square := Problem{Points: [][]float64{{0, 0}, {side, side}, {side, 0}, {0, side}}}
		matrix := Problem{Costs: [][]float64{{0, side}, {3 * side, 0}}}
		for _, p := range []Problem{square, matrix} {
			if r := testrig.Must(Solve(t.Context(), p, Options{}))(t); math.Abs(r.Cost/(4*side)-1) > 1e-9 || r.StopReason != "optimal" {
				t.Errorf("%+v gave %+v, want a cost of %v", p, r, 4*side)
			}
		}
	}
}

func TestShapesOfATour(t *testing.T) {
	line := [][]float64{{0}, {1}, {5}, {2}, {9}}
	road := []Link{{From: 0, To: 1, Cost: 1}, {From: 1, To: 2, Cost: 2}, {From: 2, To: 3, Cost: 4}, {From: 3, To: 0, Cost: 1, OneWay: true}}
	for name, c := range map[string]struct {
		problem Problem
		tour    []int
		cost    float64
	}{
		"fixed ends":         {Problem{Points: line, Start: new(1), End: new(2)}, []int{1, 0, 3, 4, 2}, 14},
		"maximum":            {Problem{Points: [][]float64{{0, 0, 0, 0}, {1, 2, 3, 4}}, Metric: Maximum}, []int{0, 1}, 8},
		"ends in clusters":   {Problem{Points: line, Clusters: [][]int{{0, 1}, {3}, {2, 4}}, StartCluster: new(2), EndCluster: new(0)}, []int{2, 3, 1}, 4},
		"overlap":            {Problem{Points: line, Clusters: [][]int{{0}, {1, 2, 3}, {3, 4}}}, []int{0, 3}, 4},
		"ends in a network":  {Problem{Links: road, Clusters: [][]int{{3}, {1}}, Start: new(3), Open: true}, []int{3, 1}, 2},
		"all of a network":   {Problem{Links: road}, []int{0, 1, 2, 3}, 8},
		"a node of its own":  {Problem{Points: line[:1]}, []int{0}, 0},
		"negative, by costs": {Problem{Costs: [][]float64{{0, -2}, {0.5, 0}}, Open: true}, []int{0, 1}, -2},
	} {
		// The answer is also a valid start.
		for _, o := range []Options{{}, {InitialTour: c.tour}} {
			if r, err := Solve(t.Context(), c.problem, o); err != nil || r.Cost != c.cost || !slices.Equal(r.Tour, c.tour) {
				t.Errorf("%s: got %+v and %v, want %v at %v", name, r, err, c.tour, c.cost)
			}
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	two, link := [][]float64{{0, 0}, {1, 1}}, []Link{{From: 0, To: 1, Cost: 1}, {From: 1, To: 2, Cost: 1}}
	for _, c := range []struct {
		problem Problem
		options Options
		want    string
	}{
		{Problem{}, Options{}, "exactly one of"},
		{Problem{Points: two, Costs: two}, Options{}, "exactly one of"},
		{Problem{Costs: [][]float64{{0, 1}, {1}}}, Options{}, "Costs[1] has a length of 1"},
		{Problem{Costs: [][]float64{{0, math.NaN()}, {1, 0}}}, Options{}, "from node 0 to node 1"},
		{Problem{Points: [][]float64{{0, 0}, {1}}}, Options{}, "coordinates"},
		{Problem{Points: two, Metric: "taxi"}, Options{}, "taxi"},
		{Problem{Points: two, Clusters: [][]int{{1}, {2}}}, Options{}, "from 0 to 1, but Clusters[1] lists 2"},
		{Problem{Points: two, Clusters: [][]int{{1}}}, Options{}, "node 0 is in no cluster"},
		{Problem{Points: two, Start: new(2)}, Options{}, "start node 2 does not exist: nodes run from 0 to 1"},
		{Problem{Points: two, Precedence: [][2]int{{0, 2}}}, Options{}, "cluster 0 before cluster 2"},
		{Problem{Links: []Link{{From: -1, To: 1}}}, Options{}, "link 0 joins places -1 and 1"},
		{Problem{Links: []Link{{To: math.MaxInt}}}, Options{}, "Links"},
		{Problem{Links: link, Clusters: [][]int{{0}, {2}}, End: new(1)}, Options{}, "cannot stop at 1"},
		{Problem{Points: two}, Options{InitialTour: []int{0}}, "initial tour"},
		{Problem{Points: two}, Options{TimeLimit: -time.Second}, "negative"},
		{Problem{Points: two}, Options{Threads: -1}, "Threads"},
	} {
		if _, err := Solve(t.Context(), c.problem, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want a mention of %q", c.problem, err, c.want)
		}
	}
}

func TestHereAndOnACoordinator(t *testing.T) {
	client, url := testrig.Streams(t)
	testrig.Go(t, coordinator.New(testrig.Wire(client), coordinator.Config{Replicas: 1, Memory: 1 << 30, Logger: hclog.NewNullLogger()}).Run)
	testrig.Go(t, worker.New(testrig.Wire(client), worker.Config{Slots: 1, Memory: 1 << 30, Logger: hclog.NewNullLogger()}).Run)

	var results []Result
	for _, nats := range []NATS{{}, {URL: url}} {
		p := scattered()
		r := testrig.Must(Solve(testrig.Context(t), p, Options{NATS: nats, Iterations: 4, Islands: 2, Threads: 1}))(t)
		if !reflect.DeepEqual(p, scattered()) || (r.Job == "") != (nats.URL == "") || r.Tour[0] != 100 || r.Iterations != 4 {
			t.Errorf("%q: the problem changed, or the result is %+v", nats.URL, r)
		}
		r.Job = ""
		results = append(results, r)

		ctx, cancel := context.WithCancel(testrig.Context(t))
		var seen Progress
		r, err := Solve(ctx, p, Options{NATS: nats, TimeLimit: time.Hour, Threads: 1, Progress: func(p Progress) { seen = p; cancel() }})
		if err != nil || r.StopReason != "cancelled" || len(r.Tour) != 80 || r.Cost > seen.Cost {
			t.Errorf("%q: after %+v, cancelling gave %+v and %v", nats.URL, seen, r, err)
		}
		if nats.URL != "" && testrig.Must(client.Job(t.Context(), r.Job))(t).State != transport.Cancelled {
			t.Error("the job was not cancelled")
		}
		if _, err := Solve(ctx, p, Options{NATS: nats}); !errors.Is(err, context.Canceled) {
			t.Errorf("%q: an ended context gave %v", nats.URL, err)
		}

		// A deadline is planned for, and leaves the default rule in force.
		hurried, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		r, err = Solve(hurried, p, Options{NATS: nats, Stall: 1 << 30, Threads: 1})
		cancel()
		if r.StopReason != StopTimeLimit && !errors.Is(err, context.DeadlineExceeded) { // the latter on a busy machine
			t.Errorf("%q: a deadline gave %+v and %v", nats.URL, r, err)
		}
		r = testrig.Must(Solve(testrig.Context(t), Problem{Points: p.Points[:30]}, Options{NATS: nats, Islands: 1}))(t)
		if r.StopReason != StopStall {
			t.Errorf("%q: with a distant deadline, the search ended by %s", nats.URL, r.StopReason)
		}
		if nats.URL != "" {
			if limit := testrig.Must(client.Job(t.Context(), r.Job))(t).Settings.Stop.TimeLimit; limit <= 0 || limit >= testrig.Patience {
				t.Errorf("the coordinator was told of %v", limit)
			}
		}

		testSubmit(t, nats)

		cutOff := Problem{Costs: [][]float64{{0, 1}, {math.Inf(1), 0}}}
		_, err = Solve(testrig.Context(t), cutOff, Options{NATS: nats})
		if infeasible, ok := errors.AsType[*InfeasibleError](err); !ok || !infeasible.Proved {
			t.Errorf("%q: an impossible problem gave %v", nats.URL, err)
		}
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Errorf("the results differ: %+v", results)
	}
}

func testSubmit(t *testing.T, nats NATS) {
	if _, err := Submit(t.Context(), Problem{}, Options{NATS: nats}); err == nil {
		t.Error("an empty problem was submitted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	heard := make(chan Progress, 1)
	job := testrig.Must(Submit(ctx, scattered(), Options{NATS: nats, TimeLimit: time.Hour, Threads: 1, Progress: func(p Progress) {
		select {
		case heard <- p:
		default:
		}
	}}))(t)
	cancel()
	first := <-heard
	if _, err := job.Wait(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("%q: the job ended with its submission's context: %v", nats.URL, err)
	}
	<-heard // so the search has gone on since
	early := testrig.Must(first.Best())(t)
	if len(early.Tour) != 80 || early.Tour[0] != 100 || early.Cost > first.Cost || nats.URL == "" && early.Cost != first.Cost || early.StopReason != "" {
		t.Errorf("%q: at the cost %v, the best was %+v", nats.URL, first.Cost, early)
	}
	job.Cancel()
	<-job.Done()
	r := testrig.Must(job.Wait(t.Context()))(t)
	if r.StopReason != StopCancelled || r.Cost > early.Cost || r.Job != job.ID() || (r.Job == "") != (nats.URL == "") {
		t.Errorf("%q: job %q gave %+v", nats.URL, job.ID(), r)
	}
	if last, _ := job.Progress(); !reflect.DeepEqual(testrig.Must(last.Best())(t), r) {
		t.Errorf("%q: the last progress is %+v", nats.URL, last)
	}
}

func TestACallerLinksNoServer(t *testing.T) {
	testenv.Slow(t)
	linked := string(testrig.Must(exec.CommandContext(t.Context(), "go", "list", "-deps", ".", "./pkg/...").Output())(t))
	if !strings.Contains(linked, "/nats.go\n") {
		t.Fatalf("the list lacks even the client:\n%s", linked)
	}
	for _, server := range []string{"nats-server", "fleet/coordinator", "fleet/worker", "prometheus", "cobra"} {
		if strings.Contains(linked, server) {
			t.Errorf("the libraries depend on %s", server)
		}
	}
}

func TestRoutesInANetwork(t *testing.T) {
	inf := math.Inf(1)
	p := Problem{ // node 1 is a junction
		Links:    []Link{{From: 0, To: 1, Cost: 1}, {From: 1, To: 2, Cost: 2}, {From: 1, To: 3, Cost: 3}, {From: 1, To: 4, Cost: 50}},
		Clusters: [][]int{{0}, {2}, {3}, {4}}, Start: new(0), Capacity: 5,
		Demands: []float64{0, 0, 3, 4, 1}, StopCosts: []float64{0, 0, 0.5, 0, 0}, Earliest: []float64{0, 0, 0, 10, 0}, Prizes: []float64{inf, inf, inf, 20},
	}
	r := testrig.Must(Solve(t.Context(), p, Options{Iterations: 100, InitialTour: []int{0, 2, 4, 0, 3}}))(t)
	want := []Route{{[]int{0, 2}, 6.5, 3, []float64{0, 3}, 6}, {[]int{0, 3}, 8, 4, []float64{0, 10}, 14}}
	if r.Cost != 34.5 || !reflect.DeepEqual(r.Routes, want) || !slices.Equal(r.Skipped, []int{3}) {
		t.Errorf("got %+v", r)
	}
	p.Demands[3] = 6
	if _, err := Solve(t.Context(), p, Options{}); !errors.As(err, new(*InfeasibleError)) || !strings.Contains(err.Error(), "cluster 2") {
		t.Errorf("got %v", err)
	}
	p.Start = nil
	if _, err := Solve(t.Context(), p, Options{}); !errors.As(err, new(*InputError)) || !strings.Contains(err.Error(), "need a Start") {
		t.Errorf("got %v", err)
	}
}
