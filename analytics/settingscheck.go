package analytics

import (
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/schemas/ranges"
)

// check is for settings that are being entered. Those that are stored are read as they are.
func (s Settings) check() error {
	if err := ranges.Check(s); err != nil {
		return err
	}
	var faults []error
	if err := checkPrices(s.Prices); err != nil {
		faults = append(faults, fmt.Errorf("prices: %w", err))
	}
	if err := s.Investment.check(); err != nil {
		faults = append(faults, fmt.Errorf("investment: %w", err))
	}
	return errors.Join(faults...)
}
