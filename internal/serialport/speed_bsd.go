//go:build darwin || freebsd || netbsd || openbsd

package serialport

import "golang.org/x/sys/unix"

// The ioctl requests that read and write a terminal's settings on these systems.
const (
	getSettings = unix.TIOCGETA
	setSettings = unix.TIOCSETA
)

func setSpeed(settings *unix.Termios, baud int) {
	assign(&settings.Ispeed, baud)
	assign(&settings.Ospeed, baud)
}

// assign sets a field whose type differs between these systems.
func assign[T int32 | uint32 | uint64](field *T, value int) { *field = T(value) }
