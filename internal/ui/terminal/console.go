package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	redrawEvery = 100 * time.Millisecond
	// Where a line cannot be redrawn, such as in a log, progress comes seldom.
	logEvery  = 10 * time.Second
	eraseLine = "\r\x1b[K"
)

// Console writes messages and progress, and is safe for concurrent use.
type Console struct {
	out  *os.File
	live bool // out is a terminal that can redraw a line
	// forProgram says that each message is a line of JSON.
	forProgram bool
	// namesFiles says that the command reads many instances.
	namesFiles bool

	mu    sync.Mutex
	quiet bool
	drawn bool // the status line is on the screen
}

// NewConsole returns a Console that writes to out. With MYRMEX_MESSAGES=json in
// the environment, it writes for a program.
func NewConsole(out *os.File) *Console {
	forProgram := os.Getenv("MYRMEX_MESSAGES") == "json"
	return &Console{out: out, forProgram: forProgram, live: !forProgram && IsTerminal(out) && os.Getenv("TERM") != "dumb"}
}

// IsTerminal reports whether a person is likely to be at the other end of f.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Silence drops progress and notes from now on. Warnings and errors still show.
func (c *Console) Silence() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.quiet = true
}

// Note writes a line, unless the console is silenced.
func (c *Console) Note(format string, args ...any) {
	if !c.silenced() {
		c.Say(format, args...)
	}
}

// Warn writes a line that begins with "warning:".
func (c *Console) Warn(format string, args ...any) {
	c.Tell(Message{Kind: kindWarning, Text: fmt.Sprintf(format, args...)})
}

// NameFiles makes ReadAs say which file it speaks of. Call it before any is read.
func (c *Console) NameFiles() { c.namesFiles = true }

// ReadAs says how a file was understood, if there is anything to say. Like a
// note, it is not shown to people on a silenced console.
func (c *Console) ReadAs(file, reading string) {
	if reading == "" || c.silenced() && !c.forProgram {
		return
	}
	if c.namesFiles {
		reading += " (" + file + ")"
	}
	c.Tell(Message{Kind: kindReadAs, Text: reading})
}

// Say writes a line.
func (c *Console) Say(format string, args ...any) {
	c.Tell(Message{Kind: kindNote, Text: fmt.Sprintf(format, args...)})
}

// Track shows what status returns, again and again, until stop is called. It
// shows nothing at first, so that quick work does not flicker.
func (c *Console) Track(status func() string) (stop func()) {
	if c.silenced() {
		return func() {}
	}
	interval := logEvery
	if c.live {
		interval = redrawEvery
	}
	// A timer, since waiting for a goroutine to end would slow the quickest solves.
	var (
		drawing sync.Mutex
		next    *time.Timer // nil once stopped
	)
	drawing.Lock()
	defer drawing.Unlock()
	next = time.AfterFunc(interval, func() {
		drawing.Lock()
		defer drawing.Unlock()
		if next != nil {
			c.showStatus(status())
			next.Reset(interval)
		}
	})
	return sync.OnceFunc(func() {
		drawing.Lock()
		defer drawing.Unlock()
		next.Stop()
		next = nil
		c.draw("", false)
	})
}

func (c *Console) silenced() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.quiet
}

func (c *Console) showStatus(status string) {
	if !c.live {
		c.Say("%s", status)
		return
	}
	// A line that wraps cannot be erased.
	width, _, err := term.GetSize(int(c.out.Fd()))
	if err != nil || width < 2 {
		width = 80
	}
	line := []rune(Safe(status))
	c.draw(string(line[:min(len(line), width-1)]), true)
}

func (c *Console) draw(text string, isStatus bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.drawn {
		text = eraseLine + text
	}
	c.drawn = isStatus
	if text != "" {
		_, _ = io.WriteString(c.out, text) // there is nowhere left to report a failure
	}
}

// Bar draws how much of total is done.
func Bar(done, total int) string {
	const width = 24
	filled := width * done / max(total, 1)
	return "[" + strings.Repeat("#", filled) + strings.Repeat("-", width-filled) + "]"
}
