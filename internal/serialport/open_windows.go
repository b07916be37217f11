package serialport

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Bits of DCB.Flags. A DCB holds a port's settings, and these are in the order of its bit fields in winbase.h.
const (
	flagBinary         = 1 << 0
	flagDSRSensitivity = 1 << 6
	flagOutXonXoff     = 1 << 8
	flagInXonXoff      = 1 << 9
	flagErrorChar      = 1 << 10
	flagDiscardNull    = 1 << 11
	flagAbortOnError   = 1 << 14
)

// readTimeoutMS is how long one read waits for a byte, and so how long Close may have to wait for it.
const readTimeoutMS = 200

// Open opens a device for reading. A baud of zero leaves its speed as it is.
// Anything but a COM port is opened like a file.
func Open(path string, baud int) (io.ReadCloser, error) {
	if !windowsPortName.MatchString(path) {
		return os.Open(path)
	}
	const devicePrefix = `\\.\` // ports above COM9 can be opened only with this
	file, err := os.OpenFile(devicePrefix+strings.TrimPrefix(path, devicePrefix), os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	if err := setUp(windows.Handle(file.Fd()), baud); err != nil {
		_ = file.Close() // nothing was written
		return nil, fmt.Errorf("set up %s: %w", path, err)
	}
	return port{file}, nil
}

// setUp makes the port pass on every byte as it arrives, and go on after an error. It sets the speed if one is given.
func setUp(handle windows.Handle, baud int) error {
	var settings windows.DCB
	settings.DCBlength = uint32(unsafe.Sizeof(settings))
	if err := windows.GetCommState(handle, &settings); err != nil {
		return err
	}
	settings.Flags |= flagBinary
	settings.Flags &^= flagDSRSensitivity | flagOutXonXoff | flagInXonXoff
	settings.Flags &^= flagErrorChar | flagDiscardNull | flagAbortOnError
	if baud != 0 {
		settings.BaudRate = uint32(baud)
	}
	if err := windows.SetCommState(handle, &settings); err != nil {
		return err
	}
	// With these values a read returns as soon as there is one byte, or with none after the timeout.
	return windows.SetCommTimeouts(handle, &windows.CommTimeouts{
		ReadIntervalTimeout:        math.MaxUint32,
		ReadTotalTimeoutMultiplier: math.MaxUint32,
		ReadTotalTimeoutConstant:   readTimeoutMS,
	})
}

// port is a COM port whose Read tries again after a timeout. os.File would report the timeout as the end of the file.
type port struct{ *os.File }

func (p port) Read(buffer []byte) (int, error) {
	for {
		n, err := p.File.Read(buffer)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
	}
}
