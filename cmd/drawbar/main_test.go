package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain also puts a drawbar program on PATH.
func TestMain(m *testing.M) {
	// No test may touch the user's stores, so their variables are cleared. That is not done when this binary runs as
	// the drawbar program, which must see the variables that a test has set.
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "DRAWBAR_") && name != "DRAWBAR_REFERENCE_DATA" &&
			filepath.Base(os.Args[0]) != "drawbar" {
			_ = os.Unsetenv(name)
		}
	}
	testscript.Main(m, map[string]func(){"drawbar": main})
}

// examples is the folder of example files.
var examples, _ = filepath.Abs("../../examples")

// TestScripts runs testdata/*.txtar, which need no service. $EXAMPLES is the folder of examples.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("HOME", filepath.Join(env.WorkDir, "home"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "near": near},
	})
}

// exits STATUS PROGRAM ARG... runs a program and checks its exit status.
func exits(script *testscript.TestScript, _ bool, args []string) {
	if err := script.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		script.Fatalf("it ended with %v, and not with status %s", err, args[0])
	}
}

// near PATH VALUE TOLERANCE checks a number, such as trips.0.distance_km, in the JSON on standard output.
func near(script *testscript.TestScript, _ bool, args []string) {
	var node any
	script.Check(json.Unmarshal([]byte(script.ReadFile("stdout")), &node))
	for key := range strings.SplitSeq(args[0], ".") {
		if index, err := strconv.Atoi(key); err == nil {
			node = node.([]any)[index]
		} else {
			node = node.(map[string]any)[key]
		}
	}
	want, err := strconv.ParseFloat(args[1], 64)
	script.Check(err)
	tolerance, err := strconv.ParseFloat(args[2], 64)
	script.Check(err)
	if got, ok := node.(float64); !ok || math.Abs(got-want) > tolerance {
		script.Fatalf("%s is %v, want %v ± %v", args[0], node, want, tolerance)
	}
}

// drawbar runs a command in this process.
func drawbar(args ...string) (stdout, stderr string, status int) {
	var out, err bytes.Buffer
	status = run(args, strings.NewReader(""), &out, &err)
	return out.String(), err.String(), status
}

// runJSON runs a command that must succeed, and decodes its JSON.
func runJSON[T any](t testing.TB, args ...string) (document T) {
	t.Helper()
	stdout, stderr, status := drawbar(append(args, "--json")...)
	if status != 0 {
		t.Fatalf("%v ended with status %d: %s", args, status, stderr)
	}
	if err := json.Unmarshal([]byte(stdout), &document); err != nil {
		t.Fatalf("%v printed %q: %v", args, stdout, err)
	}
	return document
}

// ingested is the part of drawbar ingest's JSON that tests need.
type ingested struct {
	Trips []struct {
		ID  string
		New bool
	}
}
