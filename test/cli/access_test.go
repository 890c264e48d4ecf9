package cli

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/http/cookiejar"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// stranger returns a user with the same files and another home folder.
func (u *user) stranger() *user {
	home := u.t.TempDir()
	return &user{t: u.t, dir: u.dir, env: append(u.env[:len(u.env):len(u.env)], "HOME="+home, "AppData="+home)}
}

// ownCoordinator starts one with its own NATS and no credentials.
func (u *user) ownCoordinator(address, store string) *process {
	return u.start("coordinator", serviceFlags+" --nats-listen "+address+" --store-dir "+store)
}

// keptToken returns the token in the user's folder for an address, or "".
func (u *user) keptToken(address string) (token string) {
	u.t.Helper()
	testrig.Check(u.t, filepath.WalkDir(u.dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Name() != strings.ReplaceAll(address, ":", "_") {
			return nil // the coordinator's store changes meanwhile
		}
		if mode := testrig.Must(entry.Info())(u.t).Mode(); mode&0o077 != 0 && runtime.GOOS != "windows" {
			u.t.Errorf("%s is open to others: %v", path, mode)
		}
		token = strings.TrimSpace(u.read(strings.TrimPrefix(path, u.dir)))
		return nil
	}))
	return token
}

// dashboard returns the address that the process has printed, and the same without its token.
func (p *process) dashboard() (login, page string) {
	p.t.Helper()
	login = strings.Trim(p.says(`http://[^\s"]+[\s"]`), "\" \n")
	page, _, _ = strings.Cut(login, "?")
	return login, page
}

func fetch(t *testing.T, client *http.Client, url string) (status int, body string) {
	t.Helper()
	answer, err := client.Get(url)
	testrig.Check(t, err)
	defer answer.Body.Close()
	return answer.StatusCode, string(testrig.Must(io.ReadAll(answer.Body))(t))
}

// checkDashboard checks that only its user gets the jobs, one of which comes to be in the given state.
func (u *user) checkDashboard(server *process, state string) {
	u.t.Helper()
	login, page := server.dashboard()
	if status, body := fetch(u.t, http.DefaultClient, page+"api/jobs"); status != http.StatusUnauthorized {
		u.t.Errorf("without the token, the API says %d: %s", status, body)
	}
	browser := &http.Client{Jar: testrig.Must(cookiejar.New(nil))(u.t)}
	fetch(u.t, browser, login)
	testrig.Eventually(u.t, "the job in the dashboard", func() bool {
		status, body := fetch(u.t, browser, page+"api/jobs")
		if status != http.StatusOK {
			u.t.Fatalf("after logging in, the API says %d: %s", status, body)
		}
		return strings.Contains(body, state)
	})
	if kept := u.keptToken(strings.Trim(strings.TrimPrefix(page, "http:"), "/")); login != page+"?token="+kept {
		u.t.Errorf("%s was printed, but %q is kept", login, kept)
	}
}

func TestALocalSolveServesItsDashboardToItsUserAlone(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	u.checkDashboard(u.start("myrmex", "solve points.gtsp --threads 1 --http 127.0.0.1:0"+endless), `"running"`)
}

func TestACoordinatorAdmitsItsUserAlone(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 30, 1)
	address := testrig.FreeAddress(t)
	solve := "solve points.gtsp --iterations 1 --nats "
	worker := u.start("worker", "--slots 1 --nats "+address)
	worker.says("waiting for NATS")
	coordinator := u.ownCoordinator(address, "store")
	coordinator.says("running NATS")
	u.run(0, solve+address)
	u.run(0, solve+strings.Replace(address, "127.0.0.1", "nats://localhost", 1))
	u.checkDashboard(coordinator, `"done"`)

	u.stranger().run(1, solve+address).says("refused the credentials.*home folder")
	u.stranger().start("worker", "--nats "+address).exits(1).says("refused the credentials")
	_, page := coordinator.dashboard()
	for _, probe := range []string{"healthz", "readyz", "metrics"} {
		if status, _ := fetch(t, http.DefaultClient, page+probe); status != http.StatusOK {
			t.Errorf("/%s says %d", probe, status)
		}
	}

	t.Log("other coordinators, on this address and on another, leave the token alone")
	first := u.keptToken(address)
	u.ownCoordinator(address, "second").exits(1)
	other := u.ownCoordinator("127.0.0.1:0", "third")
	u.run(0, "jobs --nats "+strings.TrimSpace(other.says(`nats://\S+ `)))
	u.stranger().run(0, "jobs --nats "+address+" --nats-token "+first)
	u.run(0, "jobs --nats "+address)

	t.Log("a restart makes a new token, which the worker finds")
	coordinator.kill()
	restarted := u.ownCoordinator(address, "store")
	restarted.says("running NATS")
	u.run(0, solve+address)
	u.run(1, "jobs --nats "+address+" --nats-token "+first).says("refused")
	logs := coordinator.stderr.String() + restarted.stderr.String() + worker.stderr.String()
	if strings.Contains(logs, first) || strings.Contains(logs, u.keptToken(address)) {
		t.Errorf("a token for NATS is in the logs:\n%s", logs)
	}
}

func TestATokenGoesToNoOtherAddress(t *testing.T) {
	u := newUser(t)
	address := testrig.FreeAddress(t)
	coordinator := u.ownCoordinator(address, "store")
	coordinator.says("running NATS")
	token := u.keptToken(address)
	coordinator.kill() // so that the token stays, and the client tries the other URL

	other := testrig.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer other.Close()
	u.start("worker", fmt.Sprintf("--nats %s,%s", address, other.Addr()))
	conn := testrig.Must(other.Accept())(t)
	defer conn.Close()
	testrig.Must(fmt.Fprint(conn, `INFO {"auth_required":true,"max_payload":1024}`+"\r\n"))(t)
	if login := testrig.Must(bufio.NewReader(conn).ReadString('\n'))(t); !strings.HasPrefix(login, "CONNECT") || strings.Contains(login, token) {
		t.Errorf("with the token %q kept for another port, the worker sent %s", token, login)
	}
}

func TestWithNoHomeFolderNothingIsLeftOpen(t *testing.T) {
	u := newUser(t)
	u.generate("points.gtsp", 100, 1)
	homeless := &user{t: t, dir: u.dir, env: append(u.env, "HOME=", "AppData=")}
	homeless.ownCoordinator("127.0.0.1:0", "store").exits(2).says("configuration folder.*--nats-token")
	homeless.with("MYRMEX_NATS_TOKEN=sesame").ownCoordinator("127.0.0.1:0", "store").says("leading")

	login, page := homeless.start("myrmex", "solve points.gtsp --threads 1 --http 127.0.0.1:0"+endless).dashboard()
	if status, _ := fetch(t, http.DefaultClient, page+"api/jobs"); status != http.StatusUnauthorized || login == page {
		t.Errorf("%s says %d without its token", login, status)
	}
}
