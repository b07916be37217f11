//go:build !linux

package serialport

import "fmt"

// CheckBaud refuses a speed that no port can be set to.
// Zero, for no change, is allowed. Whether a given port can run at the speed is left to its device driver.
func CheckBaud(baud int) error {
	const fastest = 12_000_000 // that of the fastest USB adapters
	if baud < 0 || baud > fastest {
		return fmt.Errorf("%d baud is no speed of a serial port; usual ones are 4800, 9600 and 115200", baud)
	}
	return nil
}
