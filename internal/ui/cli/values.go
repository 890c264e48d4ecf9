package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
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

// count accepts a whole number from 1 to limit.
func count(target *int, limit int) *value[int] {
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

func seed(target *uint64) *value[uint64] {
	*target = 1
	return &value[uint64]{target: target, kind: "N", text: "1", parse: func(text string) (uint64, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return 0, fmt.Errorf("it must be a whole number from 0 to %d", uint64(math.MaxUint64))
		}
		return n, nil
	}}
}

// number accepts a finite number, and leaves target nil if it is not given.
func number(target **float64, kind string) *value[*float64] {
	return &value[*float64]{target: target, kind: kind, parse: func(text string) (*float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, errors.New("it must be a finite number")
		}
		return &v, nil
	}}
}

// positive accepts a finite number above zero.
func positive(target *float64, kind string) *value[float64] {
	return &value[float64]{target: target, kind: kind, parse: func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || !(v > 0) || math.IsInf(v, 0) {
			return 0, errors.New("it must be a number above zero")
		}
		return v, nil
	}}
}

// duration accepts a positive time such as 1m30s, or bare seconds.
func duration(target *time.Duration) *value[time.Duration] {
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

// addEither declares a switch for which --flag=false is not the same as no flag.
func addEither(cmd *cobra.Command, flag, usage string, set func(bool)) {
	cmd.Flags().VarPF(&value[bool]{target: new(bool), kind: "bool", text: "false", parse: func(text string) (bool, error) {
		on, err := strconv.ParseBool(text)
		if err != nil {
			return false, errors.New("it must be true or false")
		}
		set(on)
		return on, nil
	}}, flag, "", usage).NoOptDefVal = "true"
}

// addChoice declares a flag that takes one of names, and teaches them to the shell.
func addChoice[T ~string](cmd *cobra.Command, target *T, flag, usage string, names ...T) {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = string(name)
	}
	list := strings.Join(words, ", ")
	cmd.Flags().Var(&value[T]{target: target, kind: "NAME", text: string(*target), parse: func(text string) (T, error) {
		text = strings.ToLower(text)
		if !slices.Contains(words, text) {
			return "", errors.New("it must be one of " + list)
		}
		return T(text), nil
	}}, flag, usage+": "+list)
	// This fails only for a flag that does not exist or is registered twice.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}
