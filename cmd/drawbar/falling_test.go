package main

import (
	"path/filepath"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
)

// These tests check that runs toward lower kilometre posts finish, and cover their whole distance.

func TestAPlanTowardFallingPostsEnds(t *testing.T) {
	plan := runJSON[planning.Plan](t, "plan", "--from-m", "101800", "--to-m", "0",
		"--route", refdata.Path(t, "railtoolkit/realworld.yaml"), "--train",
		refdata.Path(t, "railtoolkit/freight.yaml"))
	Near(t, "distance", plan.DistanceKM, 101.8, 0)
	Near(t, "last position", plan.Trajectory[len(plan.Trajectory)-1].PositionM, 0, 0)
}

func TestAnAnalysisTowardFallingPostsEnds(t *testing.T) {
	a := runJSON[report.Analysis](t, "analyze", refdata.Path(t, "faults/inputs/trip-falling.csv.gz"),
		"--route", refdata.Path(t, "faults/inputs/hang-route.yaml"), "--train", filepath.Join(examples, "train.yaml"))
	if a.Direction != "falling" || a.DistanceKM < 30 || a.ComparedKM < 0.9*a.DistanceKM {
		t.Errorf("it ran %g km %s, of which %g were compared", a.DistanceKM, a.Direction, a.ComparedKM)
	}
}
