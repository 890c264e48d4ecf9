package text

import (
	"errors"
	"fmt"
	"io/fs"
)

// Error says where and why a file cannot be read.
type Error struct {
	File string
	Line int // from 1; 0 if the cause lies in no one line
	Err  error
}

func (e *Error) Error() string { return Located(e.File, e.Line, e.Err.Error()) }

func (e *Error) Unwrap() error { return e.Err }

// Located puts a file's name and a line, unless it is 0, before a message.
func Located(file string, line int, text string) string {
	if line == 0 {
		return file + ": " + text
	}
	return fmt.Sprintf("%s: line %d: %s", file, line, text)
}

// WithoutPath drops the file's name from an error, where Error repeats it.
func WithoutPath(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}

// WithoutPlace drops the file and line from an *Error.
func WithoutPlace(err error) error {
	if placed, ok := errors.AsType[*Error](err); ok {
		return placed.Err
	}
	return err
}

// Quote makes a piece of the file safe and short enough for a message.
func Quote[T string | []byte](piece T) string {
	const longest = 40
	if len(piece) > longest {
		return fmt.Sprintf("%.*q...", longest, piece)
	}
	return fmt.Sprintf("%q", piece)
}
