package cli

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/internal/ui/terminal"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
)

// longestShownTour is how many stops are listed of a tour that is also in a file.
const longestShownTour = 100

// printSolution writes for people. It shortens a long tour that is saved elsewhere.
func printSolution(out *os.File, s outcome.Solution, savedIn string) error {
	shown := shownStops{count: len(s.Result.Tour)}
	if savedIn != "" && shown.count > longestShownTour {
		shown = shownStops{count: 10, rest: "... (all in " + savedIn + ")"}
	}
	if terminal.IsTerminal(out) {
		return printForTerminal(out, s, shown)
	}
	r, facts := s.Result, summarize(s)
	rows := append([][]string{facts.instance, facts.cost, facts.stopped, facts.search}, portfolioRows(r.Runs)...)
	if r.Routes != nil {
		return terminal.WriteTable(out, append(rows, routeRows(s, shown)...))
	}
	rows = append(rows, []string{"tour", shown.list(stopNumbers(r))})
	if r.Reversed != nil {
		rows = append(rows, []string{"reversed", shown.list(lists.Map(r.Reversed, yesOrNo))})
	}
	if r.Labels != nil {
		rows = append(rows, []string{"labels", shown.list(lists.Map(r.Labels, quoteIfUnclear))})
	}
	if r.Clusters != nil {
		rows = append(rows, []string{"clusters", shown.list(lists.Map(r.Clusters, quoteIfUnclear))})
	}
	return terminal.WriteTable(out, rows)
}

// printForTerminal ends with the cost, since only the last lines stay in view.
func printForTerminal(out *os.File, s outcome.Solution, shown shownStops) error {
	r, facts := s.Result, summarize(s)
	rows := [][]string{{"tour", shown.list(stopNumbers(r))}}
	if r.Routes != nil {
		rows = routeRows(s, shown)
	} else if r.Labels != nil || r.Clusters != nil || r.Reversed != nil {
		if err := terminal.WriteTable(out, append(stopRows(r, shown), nil)); err != nil {
			return err
		}
		rows = nil
	}
	rows = append(rows, portfolioRows(r.Runs)...)
	return terminal.WriteTable(out, append(rows, facts.instance, facts.search, facts.stopped, facts.cost))
}

// shownStops says how many stops to show, and what stands for the others.
type shownStops struct {
	count int
	rest  string
}

func (s shownStops) list(items []string) string {
	return strings.TrimSuffix(strings.Join(items[:s.count], " ")+" "+s.rest, " ")
}

func stopNumbers(r format.Result) []string { return lists.Map(r.Tour, strconv.Itoa) }

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// stopRows lists named stops or strokes, one to a row.
func stopRows(r format.Result, shown shownStops) [][]string {
	rows := make([][]string, 1+shown.count)
	add := func(title string, cells []string) {
		if len(cells) == 0 {
			return
		}
		rows[0] = append(rows[0], title)
		for i, cell := range cells[:min(len(cells), shown.count)] {
			rows[1+i] = append(rows[1+i], cell)
		}
	}
	places := make([]string, shown.count)
	for i := range places {
		places[i] = strconv.Itoa(i + 1)
	}
	add("STOP", places)
	add("NODE", stopNumbers(r))
	add("ID", r.Labels)
	add("CLUSTER", r.Clusters)
	add("REVERSED", lists.Map(r.Reversed, yesOrNo))
	add("TO NEXT", lists.Map(r.Legs, terminal.Number))
	if shown.rest != "" {
		return slices.Concat(rows, [][]string{{shown.rest}})
	}
	return rows
}

// routeRows gives each route a row of its sums and one of its stops, by name if they have
// names, and with their times if there are hours.
func routeRows(s outcome.Solution, shown shownStops) (rows [][]string) {
	terms := s.File.Instance.Terms()
	for i, route := range s.Result.Routes {
		if shown.rest != "" && i == shown.count {
			rows = append(rows, []string{"", shown.rest})
			break
		}
		facts, stops := "cost "+terminal.Number(route.Cost), lists.Map(route.Tour, strconv.Itoa)
		if route.Labels != nil {
			stops = lists.Map(route.Labels, quoteIfUnclear)
		}
		if terms.Demands != nil {
			facts += ", load " + terminal.Number(route.Load)
		}
		if terms.Timed() {
			time := outcome.TimesOf(s.File)
			facts += ", until " + time(route.Finish)
			for stop, arrival := range route.Arrivals {
				stops[stop] += "@" + time(arrival)
			}
		}
		rows = append(rows, []string{fmt.Sprint("route ", i+1), facts})
		if shown.rest == "" {
			rows = append(rows, []string{"", strings.Join(stops, " ")})
		}
	}
	skipped := lists.Map(s.Result.Skipped, func(name any) string { return quoteIfUnclear(fmt.Sprint(name)) })
	if shown.rest != "" && len(skipped) > shown.count {
		return append(rows, []string{"skipped", shown.list(skipped)})
	} else if len(skipped) > 0 {
		return append(rows, []string{"skipped", strings.Join(skipped, " ")})
	}
	return rows
}

// summary holds the rows that say what was found, and how.
type summary struct{ instance, cost, stopped, search []string }

func summarize(s outcome.Solution) summary {
	r, in := s.Result, s.File.Instance
	stopped := fmt.Sprintf("%s, after %s and %s", r.StopReason, terminal.Count(r.Iterations, "iteration"), terminal.Seconds(r.Seconds))
	if r.Unsearched {
		stopped += ", before any search"
	}
	size := terminal.Count(in.Nodes(), "node") + ", " + terminal.Count(in.Clusters(), "cluster")
	if strokes := in.Layout().Strokes; strokes != nil {
		size = terminal.Count(len(strokes), "stroke")
	}
	return summary{
		instance: []string{"instance", fmt.Sprintf("%s (%s)", r.Instance, size)},
		cost:     []string{"cost", terminal.Number(r.Cost)},
		stopped:  []string{"stopped", stopped},
		search:   []string{"search", fmt.Sprintf("%s, seed %d, %s", r.Algorithm, r.Seed, terminal.Count(r.Islands, "island"))},
	}
}

func portfolioRows(runs []format.Run) [][]string {
	if runs == nil {
		return nil
	}
	var rows [][]string
	best, worst, sum := math.Inf(1), math.Inf(-1), 0.0
	for _, run := range runs {
		best, worst, sum = min(best, run.Cost), max(worst, run.Cost), sum+run.Cost
		rows = append(rows, []string{fmt.Sprint("seed ", run.Seed),
			fmt.Sprintf("%s (%s, %s)", terminal.Number(run.Cost), run.StopReason, terminal.Seconds(run.Seconds))})
	}
	return append(rows, []string{"spread", fmt.Sprintf("best %s, mean %s, worst %s",
		terminal.Number(best), meanText(sum/float64(len(runs)), best), terminal.Number(worst))})
}

// meanText spells a mean with as many decimals as the best cost has, or one.
func meanText(mean, best float64) string {
	_, decimals, _ := strings.Cut(terminal.Number(best), ".")
	return strconv.FormatFloat(mean, 'f', max(len(decimals), 1), 64)
}

func quoteIfUnclear(label string) string {
	if label == "" || strings.ContainsAny(label, ` "`) {
		return strconv.Quote(label)
	}
	return label
}
