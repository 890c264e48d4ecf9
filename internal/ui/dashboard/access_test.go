package dashboard

import (
	"encoding/base64"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestGuard(t *testing.T) {
	loopback, everywhere := &net.TCPAddr{IP: net.IPv6loopback, Port: 80}, &net.TCPAddr{IP: net.IPv4zero, Port: 80}
	basic := func(pair string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(pair)) }
	for _, c := range []struct {
		name                string
		access              Access
		host, authorization string
		want                int
	}{
		{"loopback is open", Access{loopback, ""}, "localhost:80", "", http.StatusOK},
		{"also by address", Access{loopback, ""}, "[::1]", "", http.StatusOK},
		{"but not under another name", Access{loopback, ""}, "dashboard.test:80", "", http.StatusForbidden},
		{"a token holds on loopback too", Access{loopback, "sesame"}, "localhost", "", http.StatusUnauthorized},
		{"beyond loopback needs a token", Access{everywhere, ""}, "localhost", "", http.StatusUnauthorized},
		{"an empty token is none", Access{everywhere, ""}, "localhost", "Bearer ", http.StatusUnauthorized},
		{"an unknown listener is not loopback", Access{}, "localhost", "", http.StatusUnauthorized},
		{"bearer", Access{everywhere, "sesame"}, "dashboard.test", "Bearer sesame", http.StatusOK},
		{"password", Access{everywhere, "sesame"}, "dashboard.test", basic("anybody:sesame"), http.StatusOK},
		{"wrong bearer", Access{everywhere, "sesame"}, "dashboard.test", "Bearer sesam", http.StatusUnauthorized},
		{"the token as the user", Access{everywhere, "sesame"}, "dashboard.test", basic("sesame:"), http.StatusUnauthorized},
	} {
		t.Run(c.name, func(t *testing.T) {
			// Neither path needs a client.
			for path, allowed := range map[string]int{"/": http.StatusOK, "/api/jobs?limit=0": http.StatusBadRequest} {
				request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
				request.Host = c.host
				request.Header.Set("Authorization", c.authorization)
				Handler(nil, c.access).ServeHTTP(response, request)
				want := c.want
				if want == http.StatusOK {
					want = allowed
				}
				if response.Code != want || strings.Contains(response.Body.String(), "sesame") {
					t.Errorf("%s: got %d %.200q, want %d", path, response.Code, response.Body, want)
				}
			}
		})
	}
}

func TestListenDefaultsToLoopback(t *testing.T) {
	for _, addr := range []string{"0", ":0", "127.0.0.1:0"} {
		s, err := Listen(addr, "")
		if err != nil {
			t.Fatal(err)
		}
		bound := s.listener.Addr().String()
		if !strings.HasPrefix(bound, "127.0.0.1:") || s.URL() != "http://"+bound+"/" {
			t.Errorf("%q listens on %s, as %s", addr, bound, s.URL())
		}
		if _, err := Listen(bound, ""); err == nil {
			t.Errorf("%s was opened twice", bound)
		}
		s.Close()
	}
}

func TestListenRefuses(t *testing.T) {
	for addr, want := range map[string]string{"0.0.0.0:0": "--http-token", "[::]:0": "--http-token", "127.0.0.1:99999": "HOST:PORT"} {
		if _, err := Listen(addr, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a mention of %s", addr, err, want)
		}
	}
}
