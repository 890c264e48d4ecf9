// Package dashboard serves a page that shows jobs, campaigns and workers, and
// the JSON API behind it.
package dashboard

import (
	"embed"
	"net/http"
	"path"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

//go:embed web
var web embed.FS

// contentPolicy lets the page load and fetch from its own server only, and
// never parse a string as markup.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// Handler serves the page at / and the API under /api/.
func Handler(client *transport.Client, access Access) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/", serveFile)
	serveAPI(mux, client)
	// A browser adds a saved password by itself, so no other site may ask for a change.
	sameOrigin := http.NewCrossOriginProtection()
	sameOrigin.SetDenyHandler(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		writeProblem(w, problem{http.StatusForbidden, "a page of another origin may change nothing"})
	}))
	guarded := access.guard(sameOrigin.Handler(mux))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-store")
		guarded.ServeHTTP(w, r)
	})
}

func serveFile(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		refusingAllBut(http.MethodGet, http.MethodHead).ServeHTTP(w, r)
		return
	}
	name := r.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	content, err := web.ReadFile("web" + name)
	if err != nil {
		writeProblem(w, problem{http.StatusNotFound, "no such route"})
		return
	}
	send(w, http.StatusOK, contentType(name), content)
}

// contentType does not ask the system, whose table may be wrong or missing.
func contentType(name string) string {
	switch ending := path.Ext(name); ending {
	case ".html", ".css", ".csv":
		return "text/" + ending[1:] + "; charset=utf-8"
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".json":
		return "application/json"
	case ".geojson":
		return "application/geo+json"
	case ".svg":
		return "image/svg+xml"
	}
	return "text/plain; charset=utf-8"
}

func send(w http.ResponseWriter, status int, mediaType string, content []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.WriteHeader(status)
	_, _ = w.Write(content) // it fails only if the reader has left
}
