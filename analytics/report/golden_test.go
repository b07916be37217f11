package report_test

// This file compares all that is stored of six simulated trips with the golden results in testdata/golden.

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
)

var updateGolden = flag.Bool("update-golden", false, "write the golden results of a ModelVersion that has none yet")

const (
	goldenFolder = "testdata/golden"
	goldenName   = "results-v%d.json.gz"
)

// goldenTrains names the train of each golden trip. All are simulated, on one invented line.
var goldenTrains = map[string]string{
	"example":     "train", // whole km/h, with notches and a stop
	"no-controls": "train",
	"falling":     "train", // toward falling posts, with a run-in
	"air-brakes":  "air-braked",
	"diesel":      "diesel",
	"distributed": "distributed",
}

// Workers analyse stored trips again only when ModelVersion rises, so results must not change without it.
func TestResultsChangeOnlyWithTheModelVersion(t *testing.T) {
	results := goldenResults(t)
	version, golden := readGolden(t)
	changes := differences("", golden, results)
	summary := fmt.Sprintf("%d results differ from those of version %d:\n%s",
		len(changes), version, firstChangesOf(changes))
	switch {
	case version > report.ModelVersion:
		t.Fatalf("ModelVersion has fallen from %d to %d", version, report.ModelVersion)
	case version == report.ModelVersion && len(changes) > 0:
		t.Fatalf("%s\nIf that is meant, raise report.ModelVersion, and then run this test with -update-golden.",
			summary)
	case version < report.ModelVersion && !*updateGolden:
		t.Fatalf("%s\nVersion %d has no golden results; run this test with -update-golden.",
			summary, report.ModelVersion)
	case version < report.ModelVersion:
		t.Log(summary)
		writeGolden(t, results)
		Check(t, os.Remove(goldenPath(version)))
	}
}

func TestGoldenResultsAllowForLastBitsAlone(t *testing.T) {
	const golden = `{"kwh": 12.345, "kind": "run-in", "at": [1, 2], "levels": "AQI="}`
	for results, differ := range map[string]bool{
		golden: false,
		strings.Replace(golden, "12.345", "12.345000000000002", 1): false,
		strings.Replace(golden, "12.345", "12.346", 1):             true,
		strings.Replace(golden, "run-in", "run-out", 1):            true,
		strings.Replace(golden, "[1, 2]", "[1, 2, 3]", 1):          true,
		strings.Replace(golden, `"kwh"`, `"new": 0, "kwh"`, 1):     true,
		strings.Replace(golden, `"kwh": 12.345,`, "", 1):           true,
		strings.Replace(golden, "AQI=", "AQk=", 1):                 true,
	} {
		var want, got any
		Check(t, json.Unmarshal([]byte(golden), &want))
		Check(t, json.Unmarshal([]byte(results), &got))
		if changes := differences("", want, got); len(changes) > 0 != differ {
			t.Errorf("%s gives %q", results, changes)
		}
	}
}

// goldenResults gives all that is stored of each trip, as decoded JSON. The part "analysis" is what analyze prints.
func goldenResults(t *testing.T) (results any) {
	read := func(name string) []byte { return Must(os.ReadFile(filepath.Join(goldenFolder, name)))(t) }
	trips := map[string]*report.Trip{}
	for name, trainName := range goldenTrains {
		log := Must(triplog.Read(bytes.NewReader(read(name+".csv.gz")), triplog.Options{}))(t)
		route := Route(t, string(read("route.yaml")))
		consist := Train(t, string(read(trainName+".yaml")))
		trips[name] = Must(report.Analyze(&log.Trips[0].Trip, route, consist, replay.Options{}))(t)
	}
	Check(t, json.Unmarshal(Must(json.Marshal(trips))(t), &results))
	return results
}

func goldenPath(version int) string {
	return filepath.Join(goldenFolder, fmt.Sprintf(goldenName, version))
}

func readGolden(t *testing.T) (version int, results any) {
	paths := Must(filepath.Glob(filepath.Join(goldenFolder, "results-v*")))(t)
	if len(paths) != 1 {
		t.Fatalf("there must be one file of golden results, and there are %q", paths)
	}
	Must(fmt.Sscanf(filepath.Base(paths[0]), goldenName, &version))(t)
	unpacked := Must(gzip.NewReader(bytes.NewReader(Must(os.ReadFile(paths[0]))(t))))(t)
	Check(t, json.NewDecoder(unpacked).Decode(&results))
	return version, results
}

func writeGolden(t *testing.T, results any) {
	// Digits far below the tolerance would only make the file larger.
	longDecimals := regexp.MustCompile(`\.\d{8,}[,}]`)
	text := longDecimals.ReplaceAllFunc(Must(json.Marshal(results))(t), func(decimals []byte) []byte {
		return slices.Concat(decimals[:8], decimals[len(decimals)-1:])
	})
	var packed bytes.Buffer
	packer := Must(gzip.NewWriterLevel(&packed, gzip.BestCompression))(t)
	Must(packer.Write(text))(t)
	Check(t, packer.Close())
	Check(t, os.WriteFile(goldenPath(report.ModelVersion), packed.Bytes(), 0o644))
}

// differences lists where two decoded JSON documents differ.
func differences(path string, want, got any) (changes []string) {
	switch want := want.(type) {
	case map[string]any:
		if got, ok := got.(map[string]any); ok {
			both := maps.Clone(want)
			maps.Copy(both, got)
			for _, key := range slices.Sorted(maps.Keys(both)) {
				changes = append(changes, differences(path+"."+key, want[key], got[key])...)
			}
			return changes
		}
	case []any:
		if got, ok := got.([]any); ok {
			if len(got) != len(want) {
				return []string{fmt.Sprintf("%s has %d items, and had %d", path, len(got), len(want))}
			}
			for i := range want {
				changes = append(changes, differences(path+"["+strconv.Itoa(i)+"]", want[i], got[i])...)
			}
			return changes
		}
	case float64:
		// Processors that fuse a multiplication with an addition differ in the last bits.
		tolerance := 1e-6 * max(1, math.Abs(want))
		if strings.HasSuffix(path, ".height_m") {
			// Round gradients put many heights exactly between two centimetres, where the last bit decides.
			tolerance += 0.01
		}
		if got, ok := got.(float64); ok && math.Abs(got-want) <= tolerance {
			return nil
		}
	default:
		if want == got {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s is %.80s, and was %.80s", path, fmt.Sprint(got), fmt.Sprint(want))}
}

// firstChangesOf keeps the first change of each key, so that a long grid does not hide the rest.
func firstChangesOf(changes []string) string {
	const most = 60
	var kept []string
	seen := map[string]bool{}
	for _, change := range changes {
		path, _, _ := strings.Cut(change, " ")
		key := regexp.MustCompile(`\[\d+\]`).ReplaceAllString(path, "")
		if !seen[key] && len(kept) < most {
			kept = append(kept, change)
		}
		seen[key] = true
	}
	return strings.Join(kept, "\n")
}
