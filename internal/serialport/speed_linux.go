package serialport

import (
	"fmt"
	"maps"
	"slices"

	"golang.org/x/sys/unix"
)

// The ioctl requests that read and write a terminal's settings on Linux.
const (
	getSettings = unix.TCGETS
	setSettings = unix.TCSETS
)

// speedCodes gives Linux's code for each standard speed.
var speedCodes = map[int]uint32{
	300: unix.B300, 600: unix.B600, 1200: unix.B1200, 1800: unix.B1800, 2400: unix.B2400, 4800: unix.B4800,
	9600: unix.B9600, 19200: unix.B19200, 38400: unix.B38400, 57600: unix.B57600, 115200: unix.B115200,
	230400: unix.B230400, 460800: unix.B460800, 500000: unix.B500000, 576000: unix.B576000, 921600: unix.B921600,
	1000000: unix.B1000000, 1500000: unix.B1500000, 2000000: unix.B2000000, 3000000: unix.B3000000,
}

// CheckBaud refuses a speed that no port on this system can be set to. Zero, for no change, is allowed.
func CheckBaud(baud int) error {
	if _, standard := speedCodes[baud]; !standard && baud != 0 {
		return fmt.Errorf("%d baud is no standard speed; give one of %v", baud, slices.Sorted(maps.Keys(speedCodes)))
	}
	return nil
}

func setSpeed(settings *unix.Termios, baud int) {
	settings.Cflag &^= unix.CBAUD | unix.CIBAUD // with no speed of its own, input takes that of output
	settings.Cflag |= speedCodes[baud]
}
