package dashboard

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sync/semaphore"

	"github.com/myrmex-gtsp/myrmex/internal/budget"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// lines fills in <i> and <i+1> in the format, for each i from 1 to n.
func lines(format string, n int) string {
	var all strings.Builder
	for i := 1; i <= n; i++ {
		all.WriteString(strings.NewReplacer("<i>", fmt.Sprint(i), "<i+1>", fmt.Sprint(i+1)).Replace(format))
	}
	return all.String()
}

// packedForm takes names and values in turn, and gzips those that are files.
func packedForm(t *testing.T, fields ...string) (body *bytes.Buffer, contentType string) {
	body = new(bytes.Buffer)
	form := multipart.NewWriter(body)
	for i := 0; i < len(fields); i += 2 {
		if fileFields[fields[i]] == "" {
			testrig.Check(t, form.WriteField(fields[i], fields[i+1]))
			continue
		}
		packed := testrig.Must(gzip.NewWriterLevel(testrig.Must(form.CreateFormFile(fields[i], fields[i]))(t), gzip.BestSpeed))(t)
		testrig.Must(io.WriteString(packed, fields[i+1]))(t)
		testrig.Check(t, packed.Close())
	}
	testrig.Check(t, form.Close())
	return body, form.FormDataContentType()
}

func (s service) testHugeMatrix(t *testing.T) {
	body, contentType := packedForm(t, "instance", "id\n"+strings.Repeat("a\n", 30_000), "network", "from,to,km\na,b,1\n")
	if status, job := s.post("", body, "Content-Type", contentType); status != http.StatusRequestEntityTooLarge || !strings.Contains(job.Error, "of memory") {
		t.Errorf("got %d %s", status, job.Error)
	}
}

func TestSmallBodiesThatStandForMuchAreRefusedEarly(t *testing.T) {
	const limit = 16 << 20
	many, stops := strings.Repeat, "id\n"+strings.Repeat("a\nb\n", 5000)
	a := &api{uploads: semaphore.NewWeighted(maxBody), unpacking: budget.NewPool(limit)}
	for name, fields := range map[string][]string{
		"413 points":         {"instance", "x,y\n" + many("1,2\n", 4_000_000)},
		"413 JSON's points":  {"instance", `{"points": [` + many("[1,2],", 4_000_000) + "[1,2]]}"},
		"413 a table":        {"instance", many(many("0,", 2999)+"0\n", 3000)},
		"413 TSPLIB":         {"instance", "DIMENSION: 20000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n" + many("0 ", 8_000_000)},
		"413 a claim":        {"instance", "TYPE: CVRP\nDIMENSION: 10000000\nCAPACITY: 5\nEDGE_DATA_SECTION\n0 1 3\n"},
		"413 pairs":          {"instance", "from,to,km\n" + lines("p<i>,p<i+1>,1\n", 10_000)},
		"413 costs":          {"instance", stops, "costs", ",a,b\na,0,1\nb,1,0\n"},
		"413 a network":      {"instance", stops, "network", "from,to,km\na,b,1\n"},
		"413 different keys": {"instance", lines(`{"x": <i>, "y": 1, "note<i>": "a"}`+"\n", 4000)},
		"413 a MultiPoint": {"instance", `{"type": "Feature", "properties": {"note": "` + many("a", 10_000) +
			`"}, "geometry": {"type": "MultiPoint", "coordinates": [` + many("[1,2],", 50_000) + "[1,2]]}}"},
		"413 a tour":      {"instance", triangle, "tour", many("1\n", 8_000_000)},
		"413 seeds":       {"instance", triangle, "seeds", "100000"},
		"400 the options": {"instance", triangle, "options", `{"column": [` + many("0,", 1_000_000) + "0]}"},
	} {
		body, contentType := packedForm(t, fields...)
		in := &submitInput{request: httptest.NewRequest(http.MethodPost, "/", body), response: httptest.NewRecorder()}
		in.request.Header.Set("Content-Type", contentType)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := a.accept(t.Context(), in, new(Reading))
		runtime.ReadMemStats(&after)
		taken := after.TotalAlloc - before.TotalAlloc // garbage too
		if p, _ := errors.AsType[problem](err); fmt.Sprint(p.status) != name[:3] || taken > 8*limit {
			t.Errorf("%s: got %d %v, after %d MiB", name, p.status, err, taken>>20)
		}
	}
}
