package intake

import (
	"context"

	"github.com/drawbar-rail/drawbar/train"
)

// Service holds what this package needs from the program that it runs in.
// One Service may take many requests at once, provided that its functions may be called concurrently.
type Service struct {
	// Outline checks that a trip's samples can be replayed through the train model, and sums the trip up. The route may
	// be nil. This field is required: set it to replay.OutlineTripContext, which this package may not import.
	Outline func(context.Context, *train.Trip, *train.Route) (train.Outline, error)
	// SettingName gives the name by which the caller's users know a setting, such as a flag or a form's field.
	// Errors and warnings use these names. If it is nil, they use the text of the [Setting] itself, such as "mass-t".
	SettingName func(Setting) string

	// OnStored and OnRefused, if they are not nil, hear of each trip that is stored and of each file or trip that
	// is left out, as soon as that happens.
	OnStored  func(StoredTrip)
	OnRefused func(Refusal)
}

// reportRefusal tells the caller of a file or a trip that is left out.
func (s *Service) reportRefusal(refusal Refusal) {
	if s.OnRefused != nil {
		s.OnRefused(refusal)
	}
}
