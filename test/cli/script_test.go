package cli

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
)

// TestScripts runs testdata/scripts, in which "myrmex ARGS" must succeed and
// "exits CODE ARGS" runs myrmex and demands that exit code.
func TestScripts(t *testing.T) {
	myrmex, inputs := testenv.Binary(t, "myrmex"), inputsDir(t)
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "scripts"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("INPUTS", inputs)
			env.Setenv("HOME", env.WorkDir)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"myrmex": func(ts *testscript.TestScript, _ bool, args []string) { ts.Check(ts.Exec(myrmex, args...)) },
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				err := ts.Exec(myrmex, args[1:]...)
				if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
					ts.Fatalf("got %v, want exit code %s", err, args[0])
				}
			},
		},
	})
}

func inputsDir(t *testing.T) string {
	t.Helper()
	return filepath.Join(testenv.Root(t), "pkg", "format", "testdata", "inputs")
}
