package dashboard

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"strings"
)

// Access decides who may read the dashboard. A token, if there is one, is
// always demanded. Without one, only a listener on loopback serves anything.
type Access struct {
	// Addr is the address of the listener.
	Addr  net.Addr
	Token string
}

// Check returns an error if a lets nobody in.
func (a Access) Check() error {
	if tcp, ok := a.Addr.(*net.TCPAddr); a.Token != "" || ok && tcp.IP.IsLoopback() {
		return nil
	}
	return fmt.Errorf("the dashboard needs a token to serve on %s, beyond loopback: set --http-token or MYRMEX_HTTP_TOKEN", a.Addr)
}

func (a Access) guard(next http.Handler) http.Handler {
	locked := a.Check()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case locked != nil:
			w.Header().Set("WWW-Authenticate", `Bearer realm="Myrmex"`)
			writeProblem(w, problem{http.StatusUnauthorized, locked.Error()})
		case a.Token != "" && !a.carriesToken(r):
			// This makes a browser ask for the token.
			w.Header().Set("WWW-Authenticate", `Basic realm="Myrmex", charset="UTF-8"`)
			writeProblem(w, problem{http.StatusUnauthorized, "send the token as a bearer token, or as the password of any user"})
		case a.Token == "" && !namesThisMachine(r.Host):
			writeProblem(w, problem{http.StatusForbidden, "without a token, the dashboard answers only to localhost or an IP address"})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (a Access) carriesToken(r *http.Request) bool {
	_, offered, _ := r.BasicAuth()
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		offered = token
	}
	// Digests have one length, so the time taken does not give the token's away.
	want, got := sha256.Sum256([]byte(a.Token)), sha256.Sum256([]byte(offered))
	return subtle.ConstantTimeCompare(want[:], got[:]) == 1
}

// namesThisMachine rules out DNS rebinding, by which a web site points its own
// name at loopback to read what is served there.
func namesThisMachine(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.EqualFold(host, "localhost") || net.ParseIP(strings.Trim(host, "[]")) != nil
}
