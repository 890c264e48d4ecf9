// Package option has the kinds of flag that the commands share, and their help.
package option

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// value is a flag that checks its range as it is parsed, so that the error
// names the flag and no file has been read yet.
type value[T any] struct {
	target *T
	kind   string // shown in help, as in "--stall N"
	parse  func(text string) (T, error)
	text   string
}

func (v *value[T]) Type() string   { return v.kind }
func (v *value[T]) String() string { return v.text }

func (v *value[T]) Set(text string) error {
	parsed, err := v.parse(text)
	if err == nil {
		*v.target, v.text = parsed, text
	}
	return err
}

// Checked returns a flag whose text parse turns into its value.
func Checked[T any](target *T, kind string, parse func(text string) (T, error)) pflag.Value {
	return &value[T]{target: target, kind: kind, parse: parse}
}

// Count accepts a whole number from 1 to limit.
func Count(target *int, limit int) pflag.Value {
	v := &value[int]{target: target, kind: "N", parse: func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 1 || n > limit {
			return 0, fmt.Errorf("it must be a whole number from 1 to %d", limit)
		}
		return n, nil
	}}
	if *target != 0 {
		v.text = strconv.Itoa(*target)
	}
	return v
}

// Seed accepts any 64 bits, and defaults to 1.
func Seed(target *uint64) pflag.Value {
	*target = 1
	return &value[uint64]{target: target, kind: "N", text: "1", parse: func(text string) (uint64, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return 0, fmt.Errorf("it must be a whole number from 0 to %d", uint64(math.MaxUint64))
		}
		return n, nil
	}}
}

// Number accepts a finite number, and leaves target nil if it is not given.
func Number(target **float64, kind string) pflag.Value {
	return &value[*float64]{target: target, kind: kind, parse: func(text string) (*float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, errors.New("it must be a finite number")
		}
		return &v, nil
	}}
}

// Positive accepts a finite number above zero.
func Positive(target *float64, kind string) pflag.Value {
	return &value[float64]{target: target, kind: kind, parse: func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || !(v > 0) || math.IsInf(v, 0) {
			return 0, errors.New("it must be a number above zero")
		}
		return v, nil
	}}
}

// Duration accepts a positive time such as 1m30s, or bare seconds.
func Duration(target *time.Duration) pflag.Value {
	return &value[time.Duration]{target: target, kind: "TIME", parse: func(text string) (time.Duration, error) {
		if strings.Trim(text, "0123456789.") == "" {
			text += "s"
		}
		d, err := time.ParseDuration(text)
		if err != nil || d <= 0 {
			return 0, errors.New("it must be a time above zero, such as 500ms, 10s or 1h30m")
		}
		return d, nil
	}}
}

// AddEither declares a switch for which --flag=false is not the same as no flag.
func AddEither(flags *pflag.FlagSet, flag, usage string, set func(bool)) {
	flags.VarPF(&value[bool]{target: new(bool), kind: "bool", text: "false", parse: func(text string) (bool, error) {
		on, err := strconv.ParseBool(text)
		if err != nil {
			return false, errors.New("it must be true or false")
		}
		set(on)
		return on, nil
	}}, flag, "", usage).NoOptDefVal = "true"
}

// AddChoice declares a flag that takes one of names.
func AddChoice[T ~string](flags *pflag.FlagSet, target *T, flag, usage string, names ...T) {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = string(name)
	}
	list := strings.Join(words, ", ")
	flags.Var(&value[T]{target: target, kind: "NAME", text: string(*target), parse: func(text string) (T, error) {
		text = strings.ToLower(text)
		if !slices.Contains(words, text) {
			return "", errors.New("it must be one of " + list)
		}
		return T(text), nil
	}}, flag, usage+": "+list)
	_ = flags.SetAnnotation(flag, choicesAnnotation, words) // the flag exists
}

const choicesAnnotation = "myrmex_choices"

// CompleteChoices teaches the shell the choices of cmd's flags.
func CompleteChoices(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if words := flag.Annotations[choicesAnnotation]; words != nil {
			// This fails only for a flag that does not exist or is registered twice.
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
		}
	})
}
