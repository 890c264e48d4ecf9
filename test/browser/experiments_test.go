package browser

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/local"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/internal/ui/outcome"
	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestACampaignsSettingsAreCompared(t *testing.T) {
	b := newTab(t)
	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 1}))(t)
	t.Cleanup(system.Close)
	client := system.Client
	url := serve(t, client, "", new(atomic.Bool))
	spec := transport.CampaignSpec{Name: "night"}
	for _, clusters := range []int{60, 70} {
		in := testrig.Instance(t, clusters)
		feeble := island.Settings{Colony: colony.Params{Algorithm: colony.HACS0, Ants: 1}, Stop: island.Stop{Iterations: 1}}
		for i, s := range []island.Settings{{Stop: island.Stop{Iterations: 10}}, feeble} {
			for _, run := range testrig.Seeds(t, client, in, s, 4) {
				run.Name, run.Options = fmt.Sprint("n", clusters), []map[string]any{{}, {"start": markupName}}[i]
				spec.Runs = append(spec.Runs, run)
			}
		}
	}
	id := testrig.Must(client.SubmitCampaign(t.Context(), spec))(t).ID
	b.open(url + "#/campaigns/" + id[len(id)-8:])
	b.awaitText("h1 .badge", "done")
	b.awaitText(".heading", "2 instances and 2 settings")

	const cells = `[...document.querySelector('[data-key=%q] tbody tr:nth-child(2)').cells].map(c => c.textContent).join("|")`
	if row := evaluate[string](b, fmt.Sprintf(cells, "By setting")); !strings.Contains(row, markupName) || !strings.Contains(row, "|0 of 8|") || !strings.HasSuffix(row, "|0|0|2|0.500") {
		t.Errorf("the feeble setting's row is %s", row)
	}
	if row := evaluate[string](b, fmt.Sprintf(cells, "By instance")); !strings.HasPrefix(row, "n60--start") || !strings.Contains(row, "|0.029|") {
		t.Errorf("its row for one instance is %s", row)
	}
	// The feeble setting ends higher on the page.
	await[bool](b, `(ends => ends.length === 2 && ends[1].cy.baseVal.value < ends[0].cy.baseVal.value)(document.querySelectorAll("gap-chart circle"))`)
	statuses := await[string](b, `Promise.all([...document.querySelectorAll("a[download]")].map(a => fetch(a.href).then(r => r.status))).then(String)`)
	if statuses != "200,200,200,200,200" {
		t.Errorf("downloads answered %s", statuses)
	}
	run(b, "narrowing the window", chromedp.EmulateViewport(360, 740))
	await[bool](b, `document.documentElement.scrollWidth <= 360 && document.querySelector("gap-chart svg").clientWidth < 360`)

	t.Log("a job is listed by its name")
	named := spec.Runs[0]
	named.Name, named.InstanceName = "monday", "picks"
	b.open(url + "#/jobs/" + testrig.Must(client.Submit(t.Context(), named))(t).ID)
	b.awaitText("h1", "monday")
	b.awaitText(".heading p", "picks")
	b.checkQuiet(url)
}

// darkness is a function that gives the mean darkness of a canvas's middle, from 0 to 1.
const darkness = `(canvas => {
	if (!canvas?.width) return 0;
	const pixels = canvas.getContext("2d").getImageData(canvas.width / 2 - 50, Math.min(canvas.height / 2, 450) - 50, 100, 100).data;
	let sum = 0;
	for (let i = 0; i < pixels.length; i += 4) sum += pixels[i + 3] / 255 * (1 - pixels[i] / 255);
	return sum / 10000;
})`

func TestManyLongStrokesAreNoBlackSquare(t *testing.T) {
	b := newTab(t)
	system := testrig.Must(local.Start(t.Context(), local.Config{Slots: 1}))(t)
	t.Cleanup(system.Close)
	drawing, random := bytes.NewBufferString("x1,y1,x2,y2\n"), rand.New(rand.NewPCG(1, 1))
	for range 7000 {
		fmt.Fprintf(drawing, "%d,%d,%d,%d\n", random.IntN(1000), random.IntN(1000), random.IntN(1000), random.IntN(1000))
	}
	solve := shortRun(t, system.Client, testrig.Must(format.Read(drawing, "drawing.csv", format.Options{}))(t))
	solve.Settings = island.Settings{Islands: 1, Stop: island.Stop{Iterations: 1}}
	id := testrig.Must(system.Client.Submit(t.Context(), solve))(t).ID
	testrig.Must(testrig.Finish(t, system.Client, id))(t)

	b.open(serve(t, system.Client, "", new(atomic.Bool)) + "#/jobs/" + id)
	onPage := await[float64](b, `%s(document.querySelector("tour-map canvas"))`, darkness)

	solved := testrig.Must(testrig.Must(outcome.Find(t.Context(), system.Client, id))(t).Solution(t.Context()))(t)
	plot := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/plot.svg" {
			fmt.Fprint(w, `<html><img src="plot.svg">`)
			return
		}
		w.Header().Set("Content-Type", "image/svg+xml")
		if err := solved.Plot(w); err != nil {
			t.Error(err)
		}
	}))
	t.Cleanup(plot.Close)
	b.open(plot.URL)
	inPlot := await[float64](b, `(image => {
		const canvas = new OffscreenCanvas(image.width, image.height);
		canvas.getContext("2d").drawImage(image, 0, 0);
		return %s(canvas);
	})(document.images[0])`, darkness)
	if min(onPage, inPlot) < 0.15 || max(onPage, inPlot) > 0.7 {
		t.Errorf("the middle is %.2f dark on the page, and %.2f in the plot", onPage, inPlot)
	}
}
