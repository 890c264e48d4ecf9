package browser

import (
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// site is a browser, and a dashboard with no token over a system of its own.
type site struct {
	*tab
	client *transport.Client
	url    string
	inputs map[int]transport.Input // by the number of clusters
}

func (s site) submit(name string, clusters int, settings island.Settings) string {
	if _, ok := s.inputs[clusters]; !ok {
		s.inputs[clusters] = testrig.Must(s.client.Upload(s.t.Context(), testrig.Instance(s.t, clusters), nil))(s.t)
	}
	return testrig.Must(s.client.Submit(s.t.Context(), transport.Run{Name: name, Input: s.inputs[clusters], Settings: settings}))(s.t).ID
}

func (s site) solve(name string, clusters int, settings island.Settings) string {
	return testrig.Must(s.client.Wait(s.t.Context(), s.submit(name, clusters, settings), nil))(s.t).ID
}

func (s site) finishCampaign(spec transport.CampaignSpec) string {
	id := testrig.Must(s.client.SubmitCampaign(s.t.Context(), spec))(s.t).ID
	_, _, err := s.client.WaitCampaign(s.t.Context(), id, nil)
	testrig.Check(s.t, err)
	return id
}

// awaitRows waits until the first cells of a card's table are these.
func (b *tab) awaitRows(card, names string) {
	b.t.Helper()
	await[bool](b, `[...document.querySelectorAll('[data-key=%q] td:first-child')].map(e => e.textContent).join(" ") === %q`, card, names)
}

func TestControls(t *testing.T) {
	b := newTab(t)
	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 1}))(t)
	t.Cleanup(system.Close)
	s := site{b, system.Client, serve(t, system.Client, "", new(atomic.Bool)), map[int]transport.Input{}}
	s.testLists()
	s.testComparing()
	s.testFailedCampaigns()
	s.testPortfolio()
	s.testUnsearched()
	s.testModels()
	b.checkQuiet(s.url)
	s.testCancelling()
}

func (s site) testLists() {
	s.t.Log("lists sort, search and page")
	for i := range 23 {
		s.solve(fmt.Sprint("job", string(rune('a'+i))), 3+i%3, island.Settings{Seed: uint64(23 - i)})
	}
	const card = "Single solves"
	s.open(s.url)
	s.awaitText(".pager", "1–20 of 23")
	s.press(".pager > a:last-child", kb.Enter)
	s.awaitRows(card, "jobc jobb joba")
	s.press(`th a[data-sort="name"]`, kb.Enter)
	s.awaitText(`th[aria-sort="ascending"]`, "Name")
	s.awaitText(".pager", "1–20 of 23")
	s.press(".pager > a:last-child", kb.Enter)
	s.awaitRows(card, "jobu jobv jobw")
	s.press(`th a[data-sort="name"]`, kb.Enter)
	s.awaitText(`th[aria-sort="descending"]`, "Name")
	s.press(".pager .segments a:last-child", kb.Enter)
	s.awaitText(".pager", "1–23 of 23")

	s.press(".search", "JOBq")
	s.awaitRows(card, "jobq")
	s.press(".search", "x")
	s.awaitText(".empty", "Nothing here mentions “JOBqx”")
	await[bool](s.tab, `document.activeElement.value === "JOBqx"`)
	s.press(`nav a[href="#/jobs"]`, kb.Enter)
	await[bool](s.tab, `document.querySelector(".search").value === ""`)
}

func (s site) testComparing() {
	s.t.Log("two jobs share a chart if they share an instance, and each island shows its part")
	settings := island.Settings{Seed: 1, Islands: 3, MigrateEvery: 1, Stop: island.Stop{Iterations: 4}}
	first := s.solve("first", 400, settings)
	settings.Seed, settings.Islands = 2, 1
	s.solve("second", 400, settings)
	other := s.solve("other", 30, settings)

	s.open(s.url + "#/jobs/" + first)
	s.awaitText(`[data-key="Islands"] td`, "island 3")
	const column = `[...document.querySelectorAll('[data-key=%q] td:nth-child(%d)')].reduce((sum, e) => sum + (Number(e.textContent.replaceAll(",", "")) || 0), 0)`
	byIsland, byStep := evaluate[float64](s.tab, fmt.Sprintf(column, "Islands", 3)), evaluate[float64](s.tab, fmt.Sprintf(column, "Improvements", 5))
	if byIsland != byStep || byIsland <= 0 {
		s.t.Errorf("the islands gained %v, and the improvements %v", byIsland, byStep)
	}
	s.press(`[data-key="Islands"] tr:nth-child(2) a`, kb.Enter)
	await[bool](s.tab, `document.querySelector(".island.chosen.colour-1") !== null && document.querySelectorAll(".island.faint").length === 2`)

	s.press(`.actions a[href^="#/compare"]`, kb.Enter)
	s.press(`[data-key="Jobs and runs"] .search`, "second")
	s.awaitRows("Jobs and runs", "second")
	s.press("td a", kb.Enter)
	s.awaitText("cost-chart .legend", "A: seed 1B: seed 2")
	await[bool](s.tab, `document.querySelectorAll("cost-chart path.best[d^=M]").length === 2`)
	s.open(s.url + "#/compare/" + first + "/" + other)
	await[bool](s.tab, `document.querySelectorAll("cost-chart").length === 2`)
}

func (s site) testFailedCampaigns() {
	s.t.Log("a campaign with failed runs is not shown as a success")
	broken := transport.Run{Name: "broken", Failure: blame.Input(errors.New("unreadable"))}
	sound := testrig.Seeds(s.t, s.client, testrig.Instance(s.t, 4), island.Settings{}, 1)[0]
	s.finishCampaign(transport.CampaignSpec{Name: "some", Runs: []transport.Run{broken, sound}})
	all := s.finishCampaign(transport.CampaignSpec{Name: "all", Runs: []transport.Run{broken, broken}})
	s.open(s.url + "#/campaigns")
	await[bool](s.tab, `[...document.querySelectorAll("td .badge")].map(e => e.className).join() === "badge failed,badge warning"`)
	s.open(s.url + "#/campaigns/" + all)
	s.awaitText("h1 .badge.failed", "failed")
	s.awaitText(".callout.failure", "Every run failed")
}

func (s site) testPortfolio() {
	s.t.Log("a portfolio shows its combined tour")
	in := testrig.Instance(s.t, 300)
	id := s.finishCampaign(transport.CampaignSpec{Portfolio: true, Runs: testrig.Seeds(s.t, s.client, in, island.Settings{Stop: island.Stop{Iterations: 1}}, 3)})
	var tours []gtsp.Tour
	for _, run := range testrig.Must(s.client.Runs(s.t.Context(), id))(s.t) {
		tours = append(tours, testrig.Must(s.client.Result(s.t.Context(), run.ID))(s.t).Tour)
	}
	want := testrig.Must(in.Cost(testrig.Must(island.Combine(in, tours))(s.t)))(s.t)
	s.open(s.url + "#/campaigns/" + id)
	await[bool](s.tab, `Number(document.querySelector("#combined")?.textContent.replaceAll(",", "")) === %v`, want)
	await[string](s.tab, mapPicture)
	if got := await[float64](s.tab, `fetch(document.querySelector('a[href$="result.json"]').href).then(r => r.json()).then(r => r.cost)`); got != want {
		s.t.Errorf("the download costs %v, want %v", got, want)
	}
}

func (s site) testUnsearched() {
	s.t.Log("a job whose time ran out before any search says so")
	s.open(s.url + "#/jobs/" + s.solve("rushed", 2000, island.Settings{Stop: island.Stop{TimeLimit: time.Nanosecond}}))
	s.awaitText("h1 .badge.warning", "not searched")
	s.awaitText(".callout.warning", "before any search")
}

func (s site) testModels() {
	s.t.Log("strokes, a network and precedence are drawn, each with what the API says of it")
	corners := []gtsp.Point{{}, {X: 4}, {X: 4, Y: 3}}
	for _, c := range []struct {
		problem gtsp.Problem
		// answers is the route's tour, reversed and ways, and the map's labels, ends, links and precedence.
		hint, answers string
	}{{
		gtsp.Problem{Metric: gtsp.Euclidean, Strokes: []gtsp.Stroke{{To: corners[1], OneWay: true}, {From: gtsp.Point{Y: 3}, To: corners[2]}}},
		"travel between strokes", `[[1,2],[false,true],null,["a","b"],[[4,0],[4,3]],[],[]]`,
	}, {
		gtsp.Problem{Clusters: [][]int{{0}, {1}}, Network: &gtsp.Network{
			Places: 3, Stops: []int{0, 2}, Positions: corners, Links: []gtsp.Link{{From: 0, To: 1, Cost: 4}, {From: 1, To: 2, Cost: 3}},
		}},
		"to pan", `[[1,2],null,[[0,0,4,0,4,3],[4,3,4,0,0,0]],["a","b"],[],[[0,0,4,0],[4,0,4,3]],[]]`,
	}, {
		gtsp.Problem{Clusters: [][]int{{0}, {1}}, Metric: gtsp.Euclidean, Points: corners[:2], Precedence: []gtsp.Precedence{{Before: 1, After: 0}}},
		"precedences", `[[2,1],null,null,["a","b"],[],[],[[2,1]]]`,
	}} {
		file := &format.File{Instance: testrig.Must(gtsp.New(c.problem))(s.t), NodeLabels: []string{"a", "b"}}
		id := testrig.Must(s.client.Submit(s.t.Context(), shortRun(s.t, s.client, file)))(s.t).ID
		testrig.Must(testrig.Finish(s.t, s.client, id))(s.t)
		s.open(s.url + "#/jobs/" + id)
		s.awaitText(".map .hint", c.hint)
		await[string](s.tab, mapPicture)
		got := evaluate[string](s.tab, `(({route: r, map: m}) => JSON.stringify([r.tour, r.reversed, r.ways, m.labels, m.ends, m.links, m.precedence]))(document.querySelector("tour-map").data)`)
		if got != c.answers {
			s.t.Errorf("got %s, want %s", got, c.answers)
		}
	}
}

func (s site) testCancelling() {
	s.t.Log("a running job can be cancelled")
	page := "#/jobs/" + s.submit("endless", 300, island.Settings{MigrateEvery: 1, Stop: island.Stop{TimeLimit: time.Hour}})
	s.open(strings.Replace(serve(s.t, s.client, "sesame", new(atomic.Bool)), "//", "//anybody:sesame@", 1) + page)
	evaluate[bool](s.tab, `window.confirm = () => (window.asked = true), true`)
	s.press(".cancel", kb.Enter)
	s.awaitText("h1 .badge", "cancelled")
	await[bool](s.tab, `window.asked && document.querySelector(".cancel") === null`)
}
