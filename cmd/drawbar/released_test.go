package main

// These tests check that what scripts written against a release rely on is still there. Each runs the program, and
// lists facts such as its flags or its JSON keys. Today's list must have every line of the release's list.

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/services"
)

var releasedProgram = flag.String("released-program", "",
	"survey this released `program`, and write its lists that are missing")

// programUnderTest is the program under survey, in a process of its own.
func programUnderTest(t *testing.T, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), cmp.Or(*releasedProgram, "drawbar"), args...)
	services.DieWithParent(command)
	return command
}

func outputOf(t *testing.T, command *exec.Cmd) []byte {
	t.Helper()
	var stderr bytes.Buffer
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v: %s", command.Args[1:], err, &stderr)
	}
	return stdout
}

// facts is a set of lines such as "plan .energy_kwh number".
type facts map[string]bool

func (f facts) add(words ...string) { f[strings.Join(words, " ")] = true }

// checkAgainstRelease fails for each line of a release's list that is no longer a fact.
func (f facts) checkAgainstRelease(t *testing.T, list string) {
	t.Helper()
	path := filepath.Join(firstRelease, list)
	if _, err := os.Stat(path); err != nil && *releasedProgram != "" {
		WriteFile(t, path, strings.Join(slices.Sorted(maps.Keys(f)), "\n")+"\n")
	}
	for line := range strings.Lines(string(Must(os.ReadFile(path))(t))) {
		line = strings.TrimSpace(line)
		if !f[line] {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
}

// leavesOf gives the values of a decoded JSON document by path, such as .trips[].id. An object or array that holds
// something has no value of its own.
func leavesOf(document any) map[string][]any {
	leaves := map[string][]any{}
	var walk func(path string, node any)
	walk = func(path string, node any) {
		if object, ok := node.(map[string]any); ok && len(object) > 0 {
			for key, value := range object {
				walk(path+"."+key, value)
			}
		} else if array, ok := node.([]any); ok && len(array) > 0 {
			for _, item := range array {
				walk(path+"[]", item)
			}
		} else {
			leaves[path] = append(leaves[path], node)
		}
	}
	walk("", document)
	return leaves
}

// addKeys notes the path and the type of each key of a JSON document. Of a null it notes only that the key is there.
func (f facts) addKeys(t *testing.T, source string, text []byte) {
	t.Helper()
	var document any
	if err := json.Unmarshal(text, &document); err != nil {
		t.Fatalf("%s gave %.200q: %v", source, text, err)
	}
	for path, values := range leavesOf(document) {
		for _, value := range values {
			f.add(source, cmp.Or(path, "."), typeOf(value))
		}
		if *releasedProgram != "" {
			continue
		}
		// What was null or empty in the release may hold something today.
		f.add(source, path, "present")
		for end, mark := range path {
			if kind, opens := map[rune]string{'.': "object", '[': "array"}[mark]; opens {
				f.add(source, cmp.Or(path[:end], "."), kind)
				f.add(source, path[:end], "present")
			}
		}
	}
}

func typeOf(value any) string {
	switch value := value.(type) {
	case map[string]any:
		return "object"
	case []any:
		return "array"
	case bool:
		return "boolean"
	case float64:
		return "number"
	case string:
		if _, err := time.Parse(time.RFC3339, value); err == nil {
			return "time"
		}
		return "string"
	}
	return "present"
}

func TestReleasedCommandsAndFlagsStay(t *testing.T) {
	flagLine := regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)(?: (\S+))?  +(.*)$`)
	overview := string(outputOf(t, programUnderTest(t, "--help")))
	helps := map[string]string{"drawbar": overview}
	for _, match := range regexp.MustCompile(`(?m)^  ([a-z]+) +[A-Z]`).FindAllStringSubmatch(overview, -1) {
		helps[match[1]] = string(outputOf(t, programUnderTest(t, match[1], "--help")))
	}
	found := facts{}
	for command, help := range helps {
		for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
			shorthand, name, placeholder, usage := match[1], match[2], match[3], match[4]
			for _, kind := range kindsOf(placeholder) {
				found.add(command, name, kind)
			}
			if shorthand != "" {
				found.add(command, name, shorthand)
			}
			if strings.Contains(usage, "repeat") {
				found.add(command, name, "repeatable")
			}
			for _, variable := range regexp.MustCompile(`\$DRAWBAR_\w+`).FindAllString(usage, -1) {
				found.add(command, name, variable)
			}
		}
	}
	found.checkAgainstRelease(t, "flags.txt")
}

// kindsOf says what a flag takes, from the word that stands for its value in the help.
func kindsOf(placeholder string) []string {
	switch {
	case placeholder == "":
		return []string{"switch"}
	case placeholder == "NUMBER" || placeholder == "DURATION":
		return []string{strings.ToLower(placeholder)}
	case strings.Contains(placeholder, "|"):
		return strings.Split(placeholder, "|")
	}
	return []string{"text"}
}

// A variable is given a value that cannot work, and the refusal shows that it was read.
// Other tests give working values to the rest: those of the data folder, the tokens,
// and the accounts of Kafka and ClickHouse.
func TestReleasedVariablesAreStillRead(t *testing.T) {
	chdirBesideExamples(t)
	const (
		serve  = "serve --listen 127.0.0.1:0"
		kafka  = "status --kafka 127.0.0.1:0"
		tables = "settings --clickhouse clickhouse://127.0.0.1:0/drawbar"
		record = "record --route examples/route.yaml --train examples/train.yaml --server https://127.0.0.1:0"
	)
	for _, c := range []struct{ variable, command, says string }{
		{"DRAWBAR_DATA", "history 8cd17d6e", "no event log in %wrong"},
		{"DRAWBAR_KAFKA", "status", "HOST:PORT"},
		{"DRAWBAR_KAFKA_TLS", kafka, "true or false"},
		{"DRAWBAR_KAFKA_CA_FILE", kafka, "DRAWBAR_KAFKA_CA_FILE"},
		{"DRAWBAR_KAFKA_CERT_FILE", kafka, "DRAWBAR_KAFKA_KEY_FILE"},
		{"DRAWBAR_KAFKA_PASSWORD_FILE", kafka, "DRAWBAR_KAFKA_PASSWORD_FILE"},
		{"DRAWBAR_CLICKHOUSE", "settings", "DSN"},
		{"DRAWBAR_CLICKHOUSE_CLUSTER", "settings", "goes with --clickhouse"},
		{"DRAWBAR_CLICKHOUSE_CA_FILE", tables, "DRAWBAR_CLICKHOUSE_CA_FILE"},
		{"DRAWBAR_CLICKHOUSE_CERT_FILE", tables, "DRAWBAR_CLICKHOUSE_KEY_FILE"},
		{"DRAWBAR_CLICKHOUSE_PASSWORD_FILE", tables, "DRAWBAR_CLICKHOUSE_PASSWORD_FILE"},
		{"DRAWBAR_READ_TOKEN_FILE", serve, "DRAWBAR_READ_TOKEN_FILE"},
		{"DRAWBAR_WRITE_TOKEN_FILE", serve, "DRAWBAR_WRITE_TOKEN_FILE"},
		{"DRAWBAR_LISTEN_CERT_FILE", serve, "DRAWBAR_LISTEN_KEY_FILE"},
		{"DRAWBAR_SERVER_CA_FILE", record, "DRAWBAR_SERVER_CA_FILE"},
	} {
		command := programUnderTest(t, strings.Fields(c.command)...)
		command.Env = append(os.Environ(), c.variable+"=%wrong")
		var printed lockedBuffer
		command.Stderr = &printed
		Check(t, command.Start())
		// A server that passed over its variable would never end.
		limit := time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() })
		if err := command.Wait(); err == nil || !strings.Contains(printed.String(), c.says) {
			t.Errorf("with a wrong %s, %s ended with %v: %s", c.variable, c.command, err, &printed)
		}
		limit.Stop()
	}
}

// addCommandKeys runs each line with --json.
func (f facts) addCommandKeys(t *testing.T, lines string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(lines)) {
		args := strings.Fields(line)
		command := programUnderTest(t, append(args, "--json")...)
		switch {
		case args[0] == "drive":
			command.Stdin = strings.NewReader("w .................... q")
		case slices.Contains(args, "--live"):
			command.Stdin = strings.NewReader("time_s,position_m,speed_kmh\n0,1500,0\n")
		}
		f.addKeys(t, args[0], outputOf(t, command))
	}
}

func TestReleasedKeysOfCommandsOnFilesStay(t *testing.T) {
	chdirBesideExamples(t)
	t.Chdir("examples")
	found := facts{}
	found.addCommandKeys(t, `
		inspect trip.csv
		replay trip.csv --route route.yaml --train train.yaml
		analyze trip.csv --route route.yaml --train train.yaml
		incident trip.csv --route route.yaml --train train.yaml --what-if-train mixed-train.yaml
		calibrate trip.csv --route route.yaml --train train.yaml
		simulate --controls 12000t-controls.csv --route route.yaml --train 12000t-head.yaml --start-m 2400
		drive --route route.yaml --train train.yaml --start-m 1500 --log run.csv
		makeup --train mixed-train.yaml --route route.yaml
		plan --route route.yaml --train train.yaml --from-m 1500 --to-m 21500 --time 1400
		card --route route.yaml --train vl8.yaml --from-m 1500 --to-m 21500 --time 1500
		card --route route.yaml --train 2te116.yaml --from-m 1500 --to-m 8000 --time 750 --live
		safe --route route.yaml --train heavy-train.yaml --from-m 1500 --to-m 6000
		timetable timetable.yaml --route route.yaml --train train.yaml
		restrictions --route route.yaml --train train.yaml
		norms --route route.yaml --train 2te116.yaml --masses-t 3000,30000
		heaviest --route route.yaml --train 2te116.yaml --design-kmh 24.2
		autodrive --route route.yaml --train 2te116.yaml --from-m 1500 --to-m 8000 --time 750 --masses-t 2400:2,4000
		regulate --route hump-profile.yaml --train ed4.yaml --start-kmh 72 --end-kmh 72
		hump hump/yard.yaml hump/cuts.csv`)
	found.checkAgainstRelease(t, "keys-of-commands-on-files.txt")
}
