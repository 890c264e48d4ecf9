package dashboard

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/tokens"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

func TestGuard(t *testing.T) {
	given, made := Access{Token: "sesame"}, Access{Token: "sesame", made: true}
	basic := func(pair string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(pair)) }
	// The API's route needs no client to say that its limit is out of range.
	const shown, answered, refused = http.StatusOK, http.StatusBadRequest, http.StatusUnauthorized
	for _, c := range []struct {
		name          string
		access        Access
		header, value string
		page, api     int
	}{
		{"no token lets nobody in", Access{}, "Accept", "*/*", refused, refused},
		{"an empty token is none", Access{}, "Authorization", "Bearer ", refused, refused},
		{"a given token guards all", given, "Accept", "*/*", refused, refused},
		{"a made one guards the data", made, "Accept", "*/*", shown, refused},
		{"bearer", given, "Authorization", "Bearer sesame", shown, answered},
		{"password", made, "Authorization", basic("anybody:sesame"), shown, answered},
		{"cookie", made, "Cookie", tokenCookie + "=sesame", shown, answered},
		{"wrong bearer", given, "Authorization", "Bearer sesam", refused, refused},
		{"wrong cookie", made, "Cookie", tokenCookie + "=other", shown, refused},
		{"the token as the user", given, "Authorization", basic("sesame:"), refused, refused},
	} {
		for path, want := range map[string]int{"/": c.page, "/?token=wrong": c.page, "/api/jobs?limit=0": c.api, "/%61pi/jobs?limit=0": c.api} {
			request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
			request.Header.Set(c.header, c.value)
			Handler(nil, c.access).ServeHTTP(response, request)
			if response.Code != want || strings.Contains(fmt.Sprint(response.Header(), response.Body), "sesame") {
				t.Errorf("%s: %s gave %d %.200q, want %d", c.name, path, response.Code, response.Body, want)
			}
		}
	}
}

func TestListenDefaultsToLoopbackAndAToken(t *testing.T) {
	testrig.Home(t)
	for _, addr := range []string{"0", ":0", "127.0.0.1:0"} {
		s, err := Listen(addr, "")
		if err != nil {
			t.Fatal(err)
		}
		bound := s.listener.Addr().String()
		if !strings.HasPrefix(bound, "127.0.0.1:") || s.URL() != "http://"+bound+"/?token="+tokens.Find(bound) {
			t.Errorf("%q listens on %s, as %s", addr, bound, s.URL())
		}
		if _, err := Listen(bound, ""); err == nil {
			t.Errorf("%s was opened twice", bound)
		}
		s.Close()
		if tokens.Find(bound) != "" {
			t.Errorf("the token of %s is left behind", bound)
		}
	}
}

func TestListenRefuses(t *testing.T) {
	for addr, want := range map[string]string{"0.0.0.0:0": "--http-token", "[::]:0": "--http-token", "127.0.0.1:99999": "HOST:PORT"} {
		if _, err := Listen(addr, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a mention of %s", addr, err, want)
		}
	}
}
