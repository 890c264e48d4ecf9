// Package settings tells users how a result was made: by the settings that are
// not defaults, under the names of the command's flags.
package settings

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/myrmex-gtsp/myrmex/pkg/colony"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// DefaultSeed is the command's.
const DefaultSeed = 1

const timeLimit = "time_limit"

// Chosen maps a flag's name, with "_" for "-", to its value: a bool, a float64,
// a string or a list of strings. A time limit is in seconds. The seed is left
// out, so that the runs of one experiment have equal settings.
type Chosen map[string]any

// Of returns what s chooses, but for its initial tour.
func Of(s island.Settings) Chosen {
	s.InitialTour = nil
	// The JSON names of the settings are those of the flags, and zero values have none.
	var nested map[string]any
	encoded, _ := json.Marshal(s) // only an infinite target fails, which no job can be stored with
	_ = json.Unmarshal(encoded, &nested)
	chosen := Chosen{}
	for name, value := range nested {
		if group, isGroup := value.(map[string]any); isGroup {
			maps.Copy(chosen, group)
		} else if name != "seed" {
			chosen[name] = value
		}
	}
	if s.Stop.TimeLimit != 0 {
		chosen[timeLimit] = s.Stop.TimeLimit.Seconds()
	}
	defaults := Chosen{"algorithm": string(colony.Focused), "tau0": string(colony.Classical), "topology": string(island.Auto)}
	maps.DeleteFunc(chosen, func(name string, value any) bool { return value == defaults[name] })
	return chosen
}

// OfJob returns what the command noted when it submitted job. Of a job without
// such a note, only the settings of the search are known.
func OfJob(job transport.Job) Chosen {
	if job.Options != nil {
		return maps.Clone(job.Options)
	}
	if job.Elastic || job.Campaign != "" && job.Settings.Islands == 1 {
		job.Settings.Islands = 0
	}
	return Of(job.Settings)
}

// Flags returns c as it would be typed in a POSIX shell, in alphabetical order.
func (c Chosen) Flags() string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(c)) {
		flag := "--" + strings.ReplaceAll(name, "_", "-")
		switch value := c[name].(type) {
		case bool:
			words = append(words, strings.TrimSuffix(fmt.Sprint(flag, "=", value), "=true"))
		case float64:
			word := strconv.FormatFloat(value, 'f', -1, 64)
			if limit, err := time.ParseDuration(word + "s"); name == timeLimit && err == nil {
				word = limit.String()
			}
			words = append(words, flag, word)
		case []any:
			for _, item := range value {
				words = append(words, flag, quoted(fmt.Sprint(item)))
			}
		default:
			words = append(words, flag, quoted(fmt.Sprint(value)))
		}
	}
	return strings.Join(words, " ")
}

// Split returns each flag of what Flags has written, with its value.
func Split(flags string) (each []string) {
	begin, inQuotes := 0, false
	for i := 0; i < len(flags); i++ {
		switch {
		case flags[i] == '\'':
			inQuotes = !inQuotes
		case inQuotes:
		case flags[i] == '\\':
			i++
		case strings.HasPrefix(flags[i:], " --"):
			each, begin = append(each, flags[begin:i]), i+1
		}
	}
	if flags == "" {
		return nil
	}
	return append(each, flags[begin:])
}

func quoted(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@"
	if word != "" && strings.Trim(word, plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
