//go:build linux || darwin || freebsd || netbsd || openbsd

package serialport

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// Open opens a device for reading. A baud of zero leaves its speed as it is. Closing a port ends a read that waits.
//
// To Unix a serial port is a terminal. A device that is not a terminal is opened like a file.
// So is the process's own terminal, where Ctrl-C must keep working.
// The port is left in raw mode when it is closed, so that it echoes nothing before it is opened again.
func Open(path string, baud int) (io.ReadCloser, error) {
	// O_NOCTTY keeps the port from becoming the controlling terminal of a session leader, such as a systemd service.
	// O_NONBLOCK keeps the call from waiting for carrier detect.
	port, err := os.OpenFile(path, os.O_RDONLY|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	var isPort bool
	var setupErr error
	descriptor, err := port.SyscallConn() // port.Fd would make reads block in a way that Close cannot end
	if err == nil {
		err = descriptor.Control(func(fd uintptr) { isPort, setupErr = setUp(int(fd), baud) })
	}
	err = cmp.Or(err, setupErr)
	if err == nil && isPort {
		return port, nil
	}
	_ = port.Close() // nothing was written
	if err != nil {
		return nil, fmt.Errorf("set up %s: %w", path, err)
	}
	// It is no serial port, so open it again as an ordinary file, without O_NONBLOCK.
	return os.OpenFile(path, os.O_RDONLY|unix.O_NOCTTY, 0)
}

// setUp puts a serial port in raw mode, and leaves anything else alone. The flags are described in termios(3).
func setUp(fd, baud int) (isPort bool, err error) {
	settings, err := unix.IoctlGetTermios(fd, getSettings)
	isTerminal := err == nil
	_, err = unix.IoctlGetInt(fd, unix.TIOCGPGRP) // only the controlling terminal answers this
	isOwnTerminal := err == nil
	if !isTerminal || isOwnTerminal {
		return false, nil
	}
	// No echo, no line editing, and no signal for a byte such as 0x03.
	settings.Lflag &^= unix.ECHO | unix.ECHONL | unix.ICANON | unix.ISIG | unix.IEXTEN
	// No XON and XOFF, and no translation of line ends.
	settings.Iflag &^= unix.IXON | unix.IXOFF | unix.IXANY | unix.INLCR | unix.IGNCR | unix.ICRNL
	// A break, or a byte with a framing or parity error, is read as NUL. The line of text is then seen to be damaged.
	settings.Iflag &^= unix.IGNBRK | unix.BRKINT | unix.IGNPAR | unix.PARMRK
	settings.Iflag |= unix.INPCK
	// With eight data bits, keep the eighth.
	if settings.Cflag&unix.CSIZE == unix.CS8 {
		settings.Iflag &^= unix.ISTRIP
	}
	settings.Oflag &^= unix.OPOST
	// Receive, whatever the modem's control signals say.
	settings.Cflag |= unix.CREAD | unix.CLOCAL
	// A read returns as soon as there is one byte.
	settings.Cc[unix.VMIN] = 1
	settings.Cc[unix.VTIME] = 0
	if baud != 0 {
		setSpeed(settings, baud)
	}
	return true, unix.IoctlSetTermios(fd, setSettings, settings)
}
