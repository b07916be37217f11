// Package serialport opens a serial port for reading, in raw mode: bytes arrive as they were sent, with no echo and no
// line editing. Start at Open, in the file for your system.
//
// It changes only what it must. The data bits, parity and stop bits stay as they were set, and so does the speed
// unless one is given. The library go.bug.st/serial is not used because it always sets all four, and needs
// permission to write to the port.
package serialport

import (
	"regexp"
	"strings"
)

// windowsPortName matches names such as COM3 and \\.\COM12.
var windowsPortName = regexp.MustCompile(`(?i)^(\\\\\.\\)?COM\d+$`)

// IsDeviceName reports whether a path can only be that of a device, whether or not the device is there.
func IsDeviceName(path string) bool {
	holdsFiles := strings.HasPrefix(path, "/dev/shm/") || strings.HasPrefix(path, "/dev/fd/")
	return strings.HasPrefix(path, "/dev/") && !holdsFiles || windowsPortName.MatchString(path)
}
