package transport_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/myrmex-gtsp/myrmex/internal/fleet/embedded"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// refused checks that Connect fails at once, says why, and keeps the secret.
func refused(t *testing.T, o transport.Options, want string) {
	t.Helper()
	o.Wait = time.Hour
	client, err := transport.Connect(testrig.Context(t), o)
	if err == nil {
		client.Close()
	}
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
		t.Errorf("%+v gave %v, want %q and no secret", o, err, want)
	}
}

func writeFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	testrig.Check(t, os.WriteFile(path, content, 0o600))
	return path
}

// selfSigned returns the files of a certificate for loopback and of its key.
func selfSigned(t *testing.T) (cert, key string) {
	private := testrig.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	certBytes := testrig.Must(x509.CreateCertificate(rand.Reader, template, template, private.Public(), private))(t)
	keyBytes := testrig.Must(x509.MarshalPKCS8PrivateKey(private))(t)
	return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certBytes})),
		writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyBytes}))
}

func TestTokensAndPasswords(t *testing.T) {
	const wrong = "refused the credentials"
	byToken := testrig.Server(t, embedded.Options{Token: "secret"})
	testrig.Connect(t, transport.Options{URL: byToken.URL(), Token: "secret"})
	testrig.Must(byToken.Connect(hclog.NewNullLogger()))(t).Close()
	refused(t, transport.Options{URL: byToken.URL()}, wrong)
	refused(t, transport.Options{URL: byToken.URL(), Token: "secret2"}, wrong)

	byUser := testrig.Server(t, embedded.Options{User: "ant", Password: "secret"})
	testrig.Connect(t, transport.Options{URL: byUser.URL(), User: "ant", Password: "secret"})
	refused(t, transport.Options{URL: strings.Replace(byUser.URL(), "//", "//ant:secret2@", 1)}, wrong)
	refused(t, transport.Options{URL: strings.Replace(byUser.URL(), "//", "//ant:secret%zz@", 1)}, "no valid URL")
}

func TestTLS(t *testing.T) {
	cert, key := selfSigned(t)
	otherCert, otherKey := selfSigned(t)
	mutual := testrig.Server(t, embedded.Options{TLSCert: cert, TLSKey: key, TLSCA: cert})
	url := mutual.URL()
	testrig.Connect(t, transport.Options{URL: url, TLSCA: cert, TLSCert: cert, TLSKey: key})
	testrig.Must(mutual.Connect(hclog.NewNullLogger()))(t).Close()
	refused(t, transport.Options{URL: url, TLSCA: otherCert, TLSCert: cert, TLSKey: key}, "certificate")
	refused(t, transport.Options{URL: url, TLSCA: cert, TLSCert: otherCert, TLSKey: otherKey}, "cannot connect")
	refused(t, transport.Options{URL: testrig.Server(t, embedded.Options{}).URL(), TLSCA: cert}, "secure connection not available")
}

func TestHandshakeFirst(t *testing.T) {
	t.Parallel()
	cert, key := selfSigned(t)
	config := testrig.Must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: key}))(t)
	first := testrig.NATS(t, &server.Options{JetStream: true, StoreDir: t.TempDir(), TLSConfig: config, TLSTimeout: 60, TLSHandshakeFirst: true}).ClientURL()
	testrig.Check(t, testrig.Wire(testrig.Connect(t, transport.Options{URL: first, TLSCA: cert, TLSFirst: true})).Setup(t.Context(), 1))

	if _, err := transport.Connect(t.Context(), transport.Options{URL: first, TLSCA: cert}); err == nil || !strings.Contains(err.Error(), "give --nats-tls-first") {
		t.Errorf("without TLSFirst, got %v", err)
	}
	usual := testrig.Server(t, embedded.Options{TLSCert: cert, TLSKey: key}).URL()
	refused(t, transport.Options{URL: usual, TLSCA: cert, TLSFirst: true}, "leave out --nats-tls-first")
}

// operatedServer returns a server that knows users by credentials files, and a
// way to make one that is denied publishing to the given subjects.
func operatedServer(t *testing.T) (url string, credentials func(denied ...string) string) {
	operator, account := testrig.Must(nkeys.CreateOperator())(t), testrig.Must(nkeys.CreateAccount())(t)
	accountID := testrig.Must(account.PublicKey())(t)
	resolver := &server.MemAccResolver{}
	testrig.Check(t, resolver.Store(accountID, testrig.Must(jwt.NewAccountClaims(accountID).Encode(operator))(t)))
	s := testrig.NATS(t, &server.Options{TrustedKeys: []string{testrig.Must(operator.PublicKey())(t)}, AccountResolver: resolver})
	return s.ClientURL(), func(denied ...string) string {
		user := testrig.Must(nkeys.CreateUser())(t)
		claims := jwt.NewUserClaims(testrig.Must(user.PublicKey())(t))
		claims.Pub.Deny = denied
		return writeFile(t, testrig.Must(jwt.FormatUserConfig(testrig.Must(claims.Encode(account))(t), testrig.Must(user.Seed())(t)))(t))
	}
}

func TestCredentialsFilesAndMissingRights(t *testing.T) {
	t.Parallel()
	url, credentials := operatedServer(t)
	_, foreign := operatedServer(t)
	refused(t, transport.Options{URL: url, CredsFile: foreign()}, "refused the credentials")

	client := testrig.Connect(t, transport.Options{URL: url, CredsFile: credentials("$JS.API.>")})
	if _, _, err := client.Jobs(testrig.Context(t), transport.Page{}); err == nil || !strings.Contains(err.Error(), "$JS.API.STREAM.INFO.MYRMEX_JOBS") {
		t.Errorf("got %v, want the subject that was denied", err)
	}
}

func TestOptionsThatCouldNeverWork(t *testing.T) {
	url, missing := testrig.Server(t, embedded.Options{}).URL(), filepath.Join(t.TempDir(), "missing")
	for _, o := range []transport.Options{
		{}, {URL: url, Token: "a", User: "b", Password: "c"}, {URL: url, User: "b"}, {URL: url, TLSKey: missing},
		{URL: url, TLSCA: missing}, {URL: url, CredsFile: missing}, {URL: url, TLSCert: missing, TLSKey: missing},
	} {
		if _, err := transport.Connect(t.Context(), o); !errors.Is(err, transport.ErrBadOptions) {
			t.Errorf("%+v gave %v", o, err)
		}
	}
}

func TestTheServerGuardsItsPortAndItsStore(t *testing.T) {
	dir := t.TempDir()
	first := testrig.Must(embedded.Start(embedded.Options{Listen: "127.0.0.1:0", StoreDir: dir}))(t)
	defer first.Close()
	for _, c := range []struct{ listen, dir, want string }{
		{":0", t.TempDir(), "without credentials"},
		{"0.0.0.0:0", t.TempDir(), "without credentials"},
		{"127.0.0.1:0", dir, "in use by another process"},
		{strings.TrimPrefix(first.URL(), "nats://"), t.TempDir(), "listening on port"},
	} {
		s, err := embedded.Start(embedded.Options{Listen: c.listen, StoreDir: c.dir})
		if err == nil {
			s.Close()
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("listening on %s gave %v, want %q", c.listen, err, c.want)
		}
	}
}
