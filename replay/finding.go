package replay

import (
	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/diagnose"
)

// Finding is something in a trip that deserves a look. Every finding has:
//
//   - Kind, and the [train.State] at its peak.
//   - Duration: how long the wave and its reflections, or the excess over a limit, lasted, in s.
//   - The method Share: its force or speed divided by its limit.
//   - The method Severity, which goes by that share, or by the excess of speed. A force over its limit is severe.
//
// An overspeed has the speed limit as Limit, in m/s. A finding of force has:
//
//   - Coupler, counted from 1, and Force, which is positive, in N. Draft says that it is tension.
//   - Low and High, which bound the force over plausible states of the train. In a simulation they equal it.
//   - An [Exposure], and for an impact a [Wave].
//   - The [Cause] that set it off, and the Factors that made it worse.
type Finding = detect.Finding

// Kind is a kind of finding. It is a string.
type Kind = detect.Kind

// The kinds of finding.
const (
	RunIn     Kind = detect.RunIn     // an impact in compression
	RunOut    Kind = detect.RunOut    // an impact in tension
	OverLimit Kind = detect.OverLimit // a force beyond the train's rule set that no impact accounts for
	Overspeed Kind = detect.Overspeed // running above the speed limit
)

// Exposure is where a finding came nearest to a force limit, which need not be where its force was greatest.
// It has that Force, in N, and its Limit, and the method Share gives their ratio.
// Along is where the vehicle at risk was, and Curvature, 1/|radius|, that of the track there.
type Exposure = detect.Exposure

// Wave is how slack closed along the train. From is the coupler where it began, at the time Start, and To the furthest
// that took an impact. Both count from 1. Speed is its mean along the train up to the peak, in m/s, or zero where it
// was too short to tell.
type Wave = detect.Wave

// Severity grades a finding. It is a string.
type Severity = detect.Severity

// The grades, from the least.
const (
	Minor    Severity = detect.Minor
	Moderate Severity = detect.Moderate
	Major    Severity = detect.Major
	Severe   Severity = detect.Severe
)

// Cause is something that sets off a force, or makes it worse. It is a string.
type Cause = detect.Cause

// The causes.
const (
	ThrottleOff          Cause = diagnose.ThrottleOff          // power was shut off quickly
	ThrottleOffOverCrest Cause = diagnose.ThrottleOffOverCrest // the same, with the train over a crest
	DynamicBrakeTooSoon  Cause = diagnose.DynamicBrakeTooSoon  // it followed power with too short a pause
	DynamicBrakeTooFast  Cause = diagnose.DynamicBrakeTooFast  // it was built up quickly
	DynamicBrakeOff      Cause = diagnose.DynamicBrakeOff      // it was let go quickly
	PowerTooFast         Cause = diagnose.PowerTooFast         // power was built up quickly
	HardStart            Cause = diagnose.HardStart            // the same, from rest
	RemoteOutOfStep      Cause = diagnose.RemoteOutOfStep      // a remote group's notch differed from the lead's
	AirBrakeApplied      Cause = diagnose.AirBrakeApplied      // a service application
	EmergencyBrake       Cause = diagnose.EmergencyBrake       // an emergency application
	LocomotiveBrake      Cause = diagnose.LocomotiveBrake      // the locomotives' own brake was applied
	Release              Cause = diagnose.Release              // the air brake was released
	ReleaseAtLowSpeed    Cause = diagnose.ReleaseAtLowSpeed    // the same, below 30 km/h
	Sag                  Cause = diagnose.Sag                  // the train was in a sag
	Crest                Cause = diagnose.Crest                // the train was over a crest
	EmptiesAheadOfLoads  Cause = diagnose.EmptiesAheadOfLoads  // light wagons run ahead of loaded ones
	HighPower            Cause = diagnose.HighPower            // steady traction alone passed a limit
	HighDynamicBrake     Cause = diagnose.HighDynamicBrake     // steady dynamic braking alone passed a limit
	Rebound              Cause = diagnose.Rebound              // a greater impact of the other kind came just before
	SlackAction          Cause = diagnose.SlackAction          // nothing in the controls or the gradients stands out
)
