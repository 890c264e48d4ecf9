package dashboard

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/tokens"
)

// tokenCookie carries the token where no header can: see web/lib/login.js.
const tokenCookie = "myrmex-token"

const needsToken = "the dashboard needs a token to serve beyond loopback: set --http-token or MYRMEX_HTTP_TOKEN"

// Access decides who may use the dashboard. With no Token, nobody may.
type Access struct {
	Token string
	// made says that the user did not choose the token, and so could not type it.
	made bool
}

// NewAccess returns the access to a dashboard on addr. If no token is given, it
// makes one on loopback, and elsewhere returns an error and lets nobody in.
func NewAccess(addr *net.TCPAddr, given string) (Access, error) {
	switch {
	case given != "":
		return Access{Token: given}, nil
	case addr.IP.IsLoopback():
		return Access{Token: rand.Text(), made: true}, nil
	}
	return Access{}, fmt.Errorf("%s: %s", addr, needsToken)
}

// Keep stores a token that was made, for the user's scripts, until forget is
// called. The caller must listen on addr. A browser needs only the URL.
func (a Access) Keep(addr *net.TCPAddr) (forget func(), err error) {
	if !a.made {
		return func() {}, nil
	}
	return tokens.Keep(addr.String(), a.Token)
}

// URL returns the address to show to the user. It holds the token only if that
// was made, and so is worth nothing once this process has ended.
func (a Access) URL(addr *net.TCPAddr) string {
	if addr.IP.IsUnspecified() {
		addr = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: addr.Port}
	}
	if a.made {
		return fmt.Sprintf("http://%s/?token=%s", addr, a.Token)
	}
	return fmt.Sprintf("http://%s/", addr)
}

func (a Access) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case a.made && r.URL.Path == "/" && a.accepts(r.URL.Query().Get("token")):
			a.logIn(w)
		case a.accepts(offeredToken(r)):
			next.ServeHTTP(w, r)
		case a.made && !strings.HasPrefix(r.URL.Path, "/api/"): // the page holds no data, and it is what sends the token
			next.ServeHTTP(w, r)
		default:
			a.refuse(w)
		}
	})
}

// logIn hands the token to the page, and takes it out of the address bar.
func (a Access) logIn(w http.ResponseWriter) {
	http.SetCookie(w, &http.Cookie{Name: tokenCookie, Value: a.Token, SameSite: http.SameSiteStrictMode})
	w.Header().Set("Location", "./") // relative, to work under a proxy's prefix
	w.WriteHeader(http.StatusSeeOther)
}

func (a Access) refuse(w http.ResponseWriter) {
	challenge, advice := `Bearer realm="Myrmex"`, needsToken
	switch {
	case a.made:
		advice = "open the address that the program printed when it started, or send the token in it as a bearer token"
	case a.Token != "":
		// This makes a browser ask for the token.
		challenge, advice = `Basic realm="Myrmex", charset="UTF-8"`, "send the token as a bearer token, or as the password of any user"
	}
	w.Header().Set("WWW-Authenticate", challenge)
	writeProblem(w, problem{http.StatusUnauthorized, advice})
}

func (a Access) accepts(token string) bool {
	// Digests have one length, so the time taken does not give the token's away.
	want, got := sha256.Sum256([]byte(a.Token)), sha256.Sum256([]byte(token))
	return a.Token != "" && subtle.ConstantTimeCompare(want[:], got[:]) == 1
}

func offeredToken(r *http.Request) string {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return token
	}
	if _, password, ok := r.BasicAuth(); ok {
		return password
	}
	if cookie, err := r.Cookie(tokenCookie); err == nil {
		return cookie.Value
	}
	return ""
}
