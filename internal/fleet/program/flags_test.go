package program

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestTheCommandLineBeatsTheEnvironment(t *testing.T) {
	t.Setenv("MYRMEX_NATS", "nats://environment")
	t.Setenv("MYRMEX_NATS_TOKEN", "sesame")
	t.Setenv("MYRMEX_SEED", "5")
	var o transport.Options
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	seed := set.Int("seed", 1, "")
	ConnectionFlags(set, &o)
	if err := set.Parse([]string{"--nats", "nats://flag"}); err != nil {
		t.Fatal(err)
	}
	if err := ApplyEnvironment(set); err != nil || o.URL != "nats://flag" || o.Token != "sesame" || *seed != 1 {
		t.Errorf("got %+v and seed %d: %v", o, *seed, err)
	}
	if strings.Contains(set.FlagUsages(), "sesame") {
		t.Error("the help shows the token")
	}
}

func TestABadVariableIsNamed(t *testing.T) {
	t.Setenv("MYRMEX_DRAIN_TIME", "soon")
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.Duration("drain-time", 0, "")
	AllowEnvironment(set)
	if err := ApplyEnvironment(set); err == nil || !strings.Contains(err.Error(), "MYRMEX_DRAIN_TIME") {
		t.Errorf("got %v", err)
	}
}
