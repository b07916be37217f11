package table

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
)

func looksLikeJSON(start []byte) bool {
	start = bytes.TrimSpace(bytes.TrimPrefix(start, []byte("[")))
	return bytes.HasPrefix(start, []byte("{")) && bytes.HasPrefix(bytes.TrimSpace(start[1:]), []byte(`"`))
}

// fromJSON reads one object a line, or a list of objects. The keys of the first thousands become the headings.
func (s *Sheet) fromJSON(text *lines, start []byte) error {
	const lookAhead = 5000
	next := objectsByLine(text)
	if firstLine, _, _ := bytes.Cut(start, []byte("\n")); start[0] == '[' || !bytes.HasSuffix(bytes.TrimSpace(firstLine), []byte("}")) {
		next = objectsInStream(text, start[0] == '[')
	}
	var ahead []object
	columns := map[string]int{}
	var headings []string
	for len(ahead) < lookAhead {
		o, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		for _, key := range slices.Sorted(maps.Keys(o.values)) {
			if _, known := columns[key]; !known && len(headings) <= maxColumns {
				columns[key], headings = len(headings), append(headings, key)
			}
		}
		ahead = append(ahead, o)
	}
	s.Head = []Row{{Cells: headings}}
	cells, noted := make([]string, len(headings)), false
	s.next = func() (Row, error) {
		var o object
		var err error
		if len(ahead) > 0 {
			o, ahead = ahead[0], ahead[1:]
		} else if o, err = next(); err != nil {
			return Row{}, err
		}
		clear(cells)
		if o.values == nil {
			return Row{o.line, []string{"(not JSON)"}}, nil
		}
		for key, value := range o.values {
			if column, known := columns[key]; known {
				cells[column] = value
			} else if !noted {
				s.Notes, noted = append(s.Notes, fmt.Sprintf("the key %q first appears on line %d, too late to be read", key, o.line)), true
			}
		}
		return Row{o.line, cells}, nil
	}
	return nil
}

// object has no values where its line is not JSON, as when a recorder loses power in the middle of one.
type object struct {
	line   int
	values map[string]string
}

func objectsByLine(text *lines) func() (object, error) {
	scanner, line := bufio.NewScanner(text), 0
	scanner.Buffer(make([]byte, 64<<10), 2*maxRowBytes)
	return func() (object, error) {
		for scanner.Scan() {
			line++
			if content := bytes.TrimSuffix(bytes.TrimSpace(scanner.Bytes()), []byte(",")); len(content) > 0 {
				text.pending = 0
				var parsed map[string]any
				if json.Unmarshal(content, &parsed) != nil {
					parsed = nil
				}
				return object{line, flatten(parsed)}, nil
			}
		}
		return object{}, cmp.Or(scanner.Err(), io.EOF)
	}
}

func objectsInStream(text *lines, list bool) func() (object, error) {
	decoder, count := json.NewDecoder(text), 0
	if list {
		_, _ = decoder.Token() // the opening bracket, already seen
	}
	return func() (object, error) {
		if list && !decoder.More() {
			if _, err := decoder.Token(); err != nil {
				return object{}, errors.New("the JSON list is cut short")
			}
			list = false
		}
		count++
		var parsed map[string]any
		if err := decoder.Decode(&parsed); errors.Is(err, io.EOF) {
			return object{}, err
		} else if err != nil {
			return object{}, fmt.Errorf("JSON object %d: %w", count, err)
		}
		text.pending = 0
		return object{count, flatten(parsed)}, nil
	}
}

// flatten lifts the values of an inner object, such as gps.lat, to the top.
func flatten(parsed map[string]any) map[string]string {
	if parsed == nil {
		return nil
	}
	values := make(map[string]string, len(parsed))
	put := func(key string, value any) {
		switch v := value.(type) {
		case string:
			values[key] = v
		case float64:
			values[key] = strconv.FormatFloat(v, 'f', -1, 64)
		}
	}
	for key, value := range parsed {
		put(key, value)
		inner, _ := value.(map[string]any)
		for innerKey, innerValue := range inner {
			put(key+" "+innerKey, innerValue)
		}
	}
	return values
}
