package program

import (
	"strings"
	"testing"
	"time"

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

func TestAgesComeInDaysToo(t *testing.T) {
	for text, want := range map[string]time.Duration{"0": 0, "90m": 90 * time.Minute, "30d": 720 * time.Hour, "0.5d": 12 * time.Hour} {
		if age, err := ParseAge(text); err != nil || age != want {
			t.Errorf("%q gave %v, %v", text, age, err)
		}
	}
	for _, text := range []string{"", "30", "d", "-1d", "-1h", "NaNd", "1e9d", "1 week"} {
		if age, err := ParseAge(text); err == nil {
			t.Errorf("%q gave %v", text, age)
		}
	}
}
