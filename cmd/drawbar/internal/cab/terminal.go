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

// Drive runs the cab until the driver, the route or the context ends it. From a terminal it runs in real time and draws
// on the screen. From anything else it takes the same keys, and time passes only at each full stop.
func (c *Cab) Drive(ctx context.Context, keyboard io.Reader, screen io.Writer) (err error) {
	keys, done := make(chan byte), make(chan struct{})
	defer close(done)
	var ticks <-chan time.Time
	draw := func() {}
	if file, ok := keyboard.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		before, fault := term.MakeRaw(int(file.Fd()))
		if fault != nil {
			return fmt.Errorf("take the keyboard: %w", fault)
		}
		const enter, leave = "\x1b[?1049h\x1b[?25l\x1b[?7l", "\x1b[?7h\x1b[?25h\x1b[?1049l" // a screen of its own, with no cursor and no wrapping
		_, _ = io.WriteString(screen, enter)                                                // a screen that fails must not lose the run
		defer func() {
			_, _ = io.WriteString(screen, leave)
			err = errors.Join(err, term.Restore(int(file.Fd()), before))
		}()
		ticker := time.NewTicker(time.Second / replay.StepsPerSecond)
		defer ticker.Stop()
		ticks, draw = ticker.C, func() {
			width, _, _ := term.GetSize(int(file.Fd()))
			lines := append(c.Screen(max(width, 40)), strings.Split("\n"+Keys, "\n")...)
			_, _ = io.WriteString(screen, "\x1b[H"+strings.Join(lines, "\x1b[K\r\n")+"\x1b[J")
		}
	}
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
	_, err = c.ResultContext(context.WithoutCancel(ctx)) // a run that the driver ends is a result too
	return err
}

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
