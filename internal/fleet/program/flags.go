// Package program holds what all three programs share: the release's name, the
// flags for NATS, flags from the environment, and the machine's cores and memory.
package program

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// fromEnvironment annotates the flags that ApplyEnvironment may set.
const fromEnvironment = "myrmex-environment"

// ConnectionFlags adds --nats and the flags for credentials and TLS to set, and
// lets the environment set them.
func ConnectionFlags(set *pflag.FlagSet, o *transport.Options) {
	own := pflag.NewFlagSet("connection", pflag.ContinueOnError)
	own.StringVar(&o.URL, "nats", o.URL, "`URL` of NATS, or several with commas between them")
	own.StringVar(&o.Token, "nats-token", "", "`token` for NATS")
	own.StringVar(&o.User, "nats-user", "", "user `name` for NATS")
	own.StringVar(&o.Password, "nats-password", "", "`password` of --nats-user")
	own.StringVar(&o.CredsFile, "nats-creds", "", "NATS credentials `file`")
	own.StringVar(&o.TLSCA, "nats-tls-ca", "", "`file` of the authorities that sign the other side's certificate")
	own.StringVar(&o.TLSCert, "nats-tls-cert", "", "`file` of this program's TLS certificate")
	own.StringVar(&o.TLSKey, "nats-tls-key", "", "`file` of the key of --nats-tls-cert")
	own.BoolVar(&o.TLSFirst, "nats-tls-first", false, "start TLS before the greeting, for a NATS with handshake_first")
	AllowEnvironment(own)
	set.AddFlagSet(own)
}

// AllowEnvironment lets MYRMEX_<FLAG> set every flag that is now in set.
func AllowEnvironment(set *pflag.FlagSet) {
	set.VisitAll(func(f *pflag.Flag) {
		if f.Annotations == nil {
			f.Annotations = map[string][]string{}
		}
		f.Annotations[fromEnvironment] = []string{"MYRMEX_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))}
	})
}

// ApplyEnvironment gives each allowed flag that the command line left out the
// value of its variable, unless that is empty. Call it after parsing, so that
// no secret shows as a default in the help.
func ApplyEnvironment(set *pflag.FlagSet) error {
	var failures []error
	set.VisitAll(func(f *pflag.Flag) {
		for _, variable := range f.Annotations[fromEnvironment] {
			if value := os.Getenv(variable); value != "" && !f.Changed {
				if err := set.Set(f.Name, value); err != nil {
					failures = append(failures, fmt.Errorf("%s: %w", variable, err))
				}
			}
		}
	})
	return errors.Join(failures...)
}

// ParseAge reads a time that is not negative, such as 90m or 12h, or a number of days, such as 30d.
func ParseAge(text string) (time.Duration, error) {
	const day = 24 * time.Hour
	age, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days float64
		days, err = strconv.ParseFloat(number, 64)
		if days >= 0 && days < math.MaxInt64/float64(day) {
			age = time.Duration(days * float64(day))
		} else {
			age = -1
		}
	}
	if err != nil || age < 0 {
		return 0, errors.New("it must be a time such as 90m, 12h or 30d")
	}
	return age, nil
}

// ParseSize reads a number of bytes above zero, such as 512MiB.
func ParseSize(text string) (int64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || bytes > math.MaxInt64/4 {
		return 0, fmt.Errorf("must be a size such as 512MiB or 2GiB, not %q", text)
	}
	return int64(bytes), nil
}
