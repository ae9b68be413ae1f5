package cli_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"ambit/internal/cli"
	"ambit/internal/testkit"
	"ambit/internal/testkit/need"
)

const childVariable = "AMBIT_TEST_CHILD"

// TestMain lets the test binary stand in for ambit, so that tests can start and kill real processes.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		os.Exit(cli.Main())
	}
	os.Exit(m.Run())
}

// process is "ambit serve" on loopback.
type process struct {
	*exec.Cmd
	out *bufio.Scanner
	// said is the output up to the line with the address; log can be read once the process has ended.
	said, base string
	log        bytes.Buffer
}

// launch starts a server with some variables, without waiting for it.
func launch(t *testing.T, location string, variables ...string) *process {
	return launchWith(t, []string{"serve"}, append(variables, "AMBIT_DB="+location)...)
}

// launchWith is launch for any command that serves.
func launchWith(t *testing.T, args []string, variables ...string) *process {
	self, err := os.Executable()
	testkit.Must(t, err)
	p := &process{Cmd: exec.Command(self, args...)}
	p.Env, p.Stderr = append([]string{childVariable + "=1", "AMBIT_ADDR=127.0.0.1:0", "TMPDIR=" + t.TempDir()}, variables...), &p.log
	out, err := p.StdoutPipe()
	testkit.Must(t, err)
	p.out = bufio.NewScanner(out)
	testkit.Must(t, p.Start())
	t.Cleanup(p.kill)
	return p
}

func (p *process) ready(t *testing.T) *process {
	for p.out.Scan() {
		p.said += p.out.Text() + "\n"
		if base, found := strings.CutPrefix(p.out.Text(), "Ambit is serving at "); found {
			p.base = base
			return p
		}
	}
	t.Fatalf("the server ended with %v: %s", p.Wait(), &p.log)
	return nil
}

// kill may find the process ended already.
func (p *process) kill() { _, _ = p.Process.Kill(), p.Wait() }

// handler passes a testkit client's requests on, and answers 502 for a server that is gone.
func (p *process) handler() http.Handler {
	return &httputil.ReverseProxy{
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(&url.URL{Scheme: "http", Host: strings.TrimPrefix(p.base, "http://")})
		},
		Transport:    &http.Transport{DisableKeepAlives: true},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
	}
}

// call uses the API from any goroutine. The status is zero if no whole answer came.
func (p *process) call(token, method, address string, body any) (status int, answer map[string]any) {
	encoded, _ := json.Marshal(body)
	request, _ := http.NewRequest(method, p.base+"/api/v1/projects/p"+address, bytes.NewReader(encoded))
	request.Header.Set("Authorization", "Bearer "+token)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, nil
	}
	defer response.Body.Close()
	if json.NewDecoder(response.Body).Decode(&answer) != nil {
		return 0, nil
	}
	return response.StatusCode, answer
}

func fetch(t *testing.T, client *http.Client, address string) (http.Header, string) {
	response, err := client.Get(address)
	testkit.Must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	testkit.Must(t, err)
	return response.Header, string(body)
}

// ownPostgres starts a PostgreSQL that the test may stop. It returns its URL, and what runs pg_ctl on it.
func ownPostgres(t *testing.T) (location string, control func(args ...string)) {
	installed, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // The pattern is well-formed.
	initdb, err := filepath.EvalSymlinks(need.Program(t, append([]string{"initdb"}, installed...)...))
	testkit.Must(t, err)
	folder, err := os.MkdirTemp("", "ambit-postgres-")
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, os.RemoveAll(folder)) })
	var prefix []string
	if os.Geteuid() == 0 {
		owner, err := user.Lookup("postgres")
		if err != nil {
			need.Missing(t, "the user postgres, since PostgreSQL does not run as root")
		}
		uid, _ := strconv.Atoi(owner.Uid) // It is a number wherever there is a root.
		testkit.Must(t, os.Chown(folder, uid, -1))
		prefix = []string{need.Program(t, "runuser", "/usr/sbin/runuser"), "-u", "postgres", "--"}
	}
	run := func(program string, args ...string) {
		line := append(append(prefix, filepath.Join(filepath.Dir(initdb), program), "-D", filepath.Join(folder, "data")), args...)
		command := exec.Command(line[0], line[1:]...)
		command.Dir = folder
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s %v: %v: %s", program, args, err, out)
		}
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	port := free.Addr().(*net.TCPAddr).Port
	run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
	testkit.Must(t, free.Close())
	control = func(args ...string) {
		run("pg_ctl", append([]string{"-w", "-l", filepath.Join(folder, "log"), "-o", fmt.Sprintf("-h 127.0.0.1 -p %d -k ''", port)}, args...)...)
	}
	control("start")
	t.Cleanup(func() { control("stop", "-m", "immediate") })
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d/postgres", port), control
}
