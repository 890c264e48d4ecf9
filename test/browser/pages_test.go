package browser

import (
	"cmp"
	"errors"
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/blame"
	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/internal/ui/dashboard"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// mapPicture is a digest of the map's pixels, or empty while it has none.
const mapPicture = `(canvas => {
	if (!canvas?.width || canvas.style.transform) return "";
	const pixels = new Int32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
	return pixels.some(Boolean) ? String(pixels.reduce((digest, pixel) => Math.imul(digest, 31) + pixel | 0)) : "";
})(document.querySelector("tour-map canvas"))`

// serve returns the address of a dashboard that drops every request while down is set.
// With no token to demand, it logs every request in.
func serve(t *testing.T, client *transport.Client, token string, down *atomic.Bool) string {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	handler := dashboard.Handler(client, dashboard.Access{Token: cmp.Or(token, "added")})
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if down.Load() {
			panic(http.ErrAbortHandler)
		}
		if token == "" {
			r.SetBasicAuth("", "added")
		}
		handler.ServeHTTP(w, r)
	})
	server.Start()
	t.Cleanup(server.Close)
	return server.URL + "/"
}

func shortRun(t *testing.T, client *transport.Client, file *format.File) transport.Run {
	t.Helper()
	input := testrig.Must(client.Upload(t.Context(), file.Instance, testrig.Must(file.MarshalLabels())(t)))(t)
	return transport.Run{Name: file.Name, Input: input, Settings: island.Settings{Seed: 1, Islands: 2, Stop: island.Stop{Iterations: 3}}}
}

// The steps share one browser, and each goes on from the one before.
func TestPages(t *testing.T) {
	b := newTab(t)
	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 1}))(t)
	t.Cleanup(system.Close)
	client := system.Client
	var down atomic.Bool
	url := serve(t, client, "", &down)
	solve := func(file *format.File) string {
		job := testrig.Must(client.Submit(t.Context(), shortRun(t, client, file)))(t)
		return url + "#/jobs/" + testrig.Must(client.Wait(t.Context(), job.ID, nil))(t).ID
	}
	visit := func(address string) { evaluate[string](b, `location.href = "`+address+`"`) }

	t.Log("nothing has run yet")
	b.open(url)
	b.awaitText(".empty", "No jobs yet")
	b.press(`nav a[href="#/campaigns"]`, kb.Enter)
	b.awaitText(".empty", "No campaigns yet")
	b.press(`nav a[href="#/workers"]`, kb.Enter)
	b.awaitText("td", "0 of 1")

	t.Log("an open path on the globe pans and zooms, by keyboard and by mouse")
	survey := testrig.Must(format.ReadFile(filepath.Join(testenv.Root(t), "examples", "survey.csv"), format.Options{}))(t)
	survey.Instance = testrig.Must(survey.Instance.WithRoute(gtsp.Route{Open: true}))(t)
	surveyPage := solve(survey)
	visit(surveyPage)
	b.awaitText(".heading", "open path")
	picture := await[string](b, mapPicture)
	awaitNewPicture := func() { picture = await[string](b, "(now => now !== %q && now)(%s)", picture, mapPicture) }
	for _, key := range []string{"+", kb.ArrowLeft, "0"} {
		b.press("tour-map .surface", key)
		awaitNewPicture()
	}
	corner := evaluate[struct{ X, Y float64 }](b, `(box => ({X: box.x, Y: box.y}))(document.querySelector("tour-map").getBoundingClientRect())`)
	run(b, "dragging the map", chromedp.DragAndDropXY(corner.X+100, corner.Y+100, corner.X+200, corner.Y+150))
	awaitNewPicture()

	t.Log("every download works")
	statuses := await[string](b, `Promise.all([...document.querySelectorAll("a[download]")].map(a => fetch(a.href).then(r => r.status))).then(String)`)
	if statuses != "200,200,200,200" {
		t.Errorf("downloads answered %s", statuses)
	}

	t.Log("routes have a table")
	carts := testrig.Must(format.ReadFile(filepath.Join(testenv.Root(t), "examples", "carts.csv"), format.Options{Fleet: gtsp.Fleet{Capacity: 40}}))(t)
	carts.Instance = testrig.Must(carts.Instance.WithRoute(gtsp.Route{Start: new(0)}))(t)
	visit(solve(carts))
	b.awaitText(`[data-key="Routes"]`, "of 40")
	awaitNewPicture()
	visit(surveyPage)
	b.awaitText(".heading", "open path")
	awaitNewPicture()

	t.Log("the theme switches, and the map with it")
	const background = "getComputedStyle(document.body).backgroundColor"
	light := evaluate[string](b, background)
	b.press("#theme", kb.Enter)
	await[bool](b, "%s !== %q", background, light)
	awaitNewPicture()

	t.Log("a matrix has a curve and no map; a failed job says why")
	visit(solve(matrixFile(t, "0 1 2\n1 0 3\n2 3 0")))
	b.awaitText("p.hint", "no coordinates")
	await[bool](b, `document.querySelector("cost-chart path.best") !== null && document.querySelector("tour-map") === null`)
	visit(solve(matrixFile(t, "0 1 inf\n1 0 inf\ninf inf 0")))
	b.awaitText(".callout.failure", "forbidden arcs")

	t.Log("a campaign has a row for each instance, and pages its runs")
	spec := transport.CampaignSpec{Name: markupName}
	for seed, run := uint64(1), shortRun(t, client, survey); seed <= 21; seed++ {
		run.Settings.Seed = seed
		spec.Runs = append(spec.Runs, run)
	}
	spec.Runs = append(spec.Runs, transport.Run{Name: "broken", Failure: blame.Input(errors.New("<i>unreadable</i>"))})
	campaignPage := url + "#/campaigns/" + testrig.Must(client.SubmitCampaign(t.Context(), spec))(t).ID
	visit(campaignPage)
	b.awaitText("h1 bdi", markupName)
	b.awaitText(`[data-key="By instance"] td`, "21 of 21")
	await[bool](b, `document.querySelector(".spread circle") !== null`)
	b.press(".pager > a:last-child", kb.Enter)
	b.awaitText(".pager", "21–22 of 22")
	b.awaitText(`[data-key="Runs"] td`, "<i>unreadable</i>")

	t.Log("two jobs' settings are compared")
	other := shortRun(t, client, survey)
	other.Options = map[string]any{"iterations": 3, "islands": 2, "start": markupName}
	comparePage := url + "#/compare/" + path.Base(surveyPage) + "/" + testrig.Must(client.Submit(t.Context(), other))(t).ID
	visit(comparePage)
	b.awaitText(`[data-key="--start"] mark`, markupName)
	b.awaitText(`[data-key="Settings"] header`, "1 difference")

	t.Log("no page is wider than a telephone")
	run(b, "narrowing the window", chromedp.EmulateViewport(360, 740))
	for address, title := range map[string]string{url + "#/jobs": "Jobs", url + "#/workers": "Workers", surveyPage: survey.Name, comparePage: "compared", campaignPage: markupName} {
		visit(address)
		b.awaitText("h1", title)
		if width := evaluate[int](b, "document.documentElement.scrollWidth"); width > 360 {
			t.Errorf("%s is %d pixels wide", address, width)
		}
	}
	b.checkQuiet(url)

	t.Log("the page outlives its server")
	down.Store(true)
	b.awaitText("#outage", "does not answer")
	down.Store(false)
	await[bool](b, `document.querySelector("#outage").hidden`)
	visit(url + "#/jobs/unknown")
	b.awaitText(".empty", "Not found")

	t.Log("a browser sends the token as a password")
	b.open(strings.Replace(serve(t, client, "sesame", &down), "//", "//anybody:sesame@", 1))
	b.awaitText("td a", survey.Name)
}

func matrixFile(t *testing.T, rows string) *format.File {
	t.Helper()
	text := "DIMENSION : 3\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n" + rows + "\nEOF\n"
	return testrig.Must(format.Read(strings.NewReader(text), "matrix.tsp", format.Options{}))(t)
}
