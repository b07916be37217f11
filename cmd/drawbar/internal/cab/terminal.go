package cab

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/drawbar-rail/drawbar/replay"
)

// The terminal's control sequences, as xterm defines them.
const (
	enterScreen = "\x1b[?1049h\x1b[?25l\x1b[?7l" // a screen of its own, with no cursor and no wrapping
	leaveScreen = "\x1b[?7h\x1b[?25h\x1b[?1049l" // the reverse
	cursorHome  = "\x1b[H"
	clearLine   = "\x1b[K" // from the cursor on
	clearBelow  = "\x1b[J"
)

// minWidth is the width in characters that is used if the terminal is narrower, or does not tell its width.
const minWidth = 40

// Drive runs the cab until the driver quits, the route ends or the context is cancelled. If the keyboard is a terminal,
// it runs in real time and draws on the screen. Any other input, such as a pipe, gives the same keys, but time then
// passes only at each "." key.
//
// Errors in writing to the screen are passed over, since a screen that fails must not lose the run.
func (c *Cab) Drive(ctx context.Context, keyboard io.Reader, screen io.Writer) (err error) {
	file, isFile := keyboard.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) {
		return c.runUntilOver(ctx, keyboard, nil, func() {})
	}
	terminal := int(file.Fd())
	formerState, err := term.MakeRaw(terminal)
	if err != nil {
		return fmt.Errorf("take the keyboard: %w", err)
	}
	_, _ = io.WriteString(screen, enterScreen)
	defer func() {
		_, _ = io.WriteString(screen, leaveScreen)
		err = errors.Join(err, term.Restore(terminal, formerState))
	}()
	ticker := time.NewTicker(time.Second / replay.StepsPerSecond)
	defer ticker.Stop()
	return c.runUntilOver(ctx, keyboard, ticker.C, func() {
		width, _, _ := term.GetSize(terminal)
		lines := append(c.Screen(max(width, minWidth)), strings.Split("\n"+Keys, "\n")...)
		_, _ = io.WriteString(screen, cursorHome+strings.Join(lines, clearLine+"\r\n")+clearBelow)
	})
}

// runUntilOver acts on each key and each tick, and draws before it waits for the next. The ticks may be nil.
func (c *Cab) runUntilOver(ctx context.Context, keyboard io.Reader, ticks <-chan time.Time, draw func()) error {
	keys, done := make(chan byte), make(chan struct{})
	defer close(done)
	go readKeys(keyboard, keys, done)
	for !c.over {
		draw()
		select {
		case key, open := <-keys:
			c.Press(key)
			c.over = c.over || !open
		case <-ticks:
			c.Tick()
		case <-ctx.Done():
			c.over = true
		}
	}
	_, err := c.ResultContext(context.WithoutCancel(ctx)) // an interrupted run has not failed
	return err
}

// readKeys sends each byte from the keyboard to keys, until the input ends or done is closed. It then closes keys.
func readKeys(keyboard io.Reader, keys chan<- byte, done <-chan struct{}) {
	defer close(keys)
	reader := bufio.NewReader(keyboard)
	for {
		key, err := reader.ReadByte()
		if err != nil {
			return
		}
		select {
		case keys <- key:
		case <-done:
			return
		}
	}
}
