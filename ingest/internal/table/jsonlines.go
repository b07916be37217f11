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

// afterComments passes over the lines that an editor or a chat may have put before JSON Lines.
func afterComments(start []byte) []byte {
	for bytes.HasPrefix(start, []byte("//")) || bytes.HasPrefix(start, []byte("#")) || bytes.HasPrefix(start, []byte("```")) {
		_, start, _ = bytes.Cut(start, []byte("\n"))
	}
	return start
}

// fromJSON reads one object a line, or a list of objects. The keys of the first thousands become the headings.
func (s *Sheet) fromJSON(text *lines, start []byte) error {
	const lookAhead = 5000
	next := objectsByLine(text)
	firstLine, rest, _ := bytes.Cut(afterComments(start), []byte("\n"))
	if oneALine := bytes.HasSuffix(bytes.TrimRight(firstLine, ", \t"), []byte("}")) && firstLine[0] == '{'; !oneALine || len(rest) == 0 {
		next = objectsInStream(text, listStart(start))
	}
	var ahead []object
	columns := map[string]int{}
	var headings []string
	for size := 0; len(ahead) < lookAhead && size < 8*maxHeadBytes; {
		o, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		for _, key := range slices.Sorted(maps.Keys(o.values)) {
			size += len(key) + len(o.values[key])
			if _, known := columns[key]; !known && len(headings) <= maxColumns {
				columns[key], headings = len(headings), append(headings, key)
			}
		}
		ahead = append(ahead, o)
	}
	s.Head = []Row{{Cells: headings}}
	cells, noted := make([]string, len(headings)), false
	var damaged, firstDamaged, note int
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
			if damaged++; damaged == 1 {
				firstDamaged, note, s.Notes = o.line, len(s.Notes), append(s.Notes, "")
			}
			s.Notes[note] = fmt.Sprintf("lines that are not valid JSON were left out: %d, the first being line %d", damaged, firstDamaged)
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

// listStart gives the place of the list of objects that is the document, or is one of its values, or else −1.
func listStart(start []byte) int {
	decoder := json.NewDecoder(bytes.NewReader(start))
	if opening, _ := decoder.Token(); opening == json.Delim('[') {
		return 0
	}
	for decoder.More() {
		if _, err := decoder.Token(); err != nil {
			break
		}
		if value := bytes.TrimLeft(start[decoder.InputOffset():], ": \t\n"); bytes.HasPrefix(value, []byte("[")) && looksLikeJSON(value) {
			return len(start) - len(value)
		}
		if decoder.Decode(new(json.RawMessage)) != nil {
			break
		}
	}
	return -1
}

// objectsInStream reads objects that follow each other or, if listStart is not negative, those of a list.
func objectsInStream(text *lines, listStart int) func() (object, error) {
	content, count, list := bufio.NewReader(text), 0, listStart >= 0
	for first, err := content.Peek(1); err == nil && first[0] <= ' '; first, err = content.Peek(1) {
		_, _ = content.Discard(1)
	}
	_, _ = content.Discard(max(listStart, 0)) // a fault shows again at the next read
	decoder := json.NewDecoder(content)
	if list {
		_, _ = decoder.Token() // the opening bracket, already seen
	}
	ended := false
	return func() (object, error) {
		if ended || list && !decoder.More() {
			if _, err := decoder.Token(); err != nil && !ended {
				return object{}, errors.New("the JSON list is cut short")
			}
			ended = true
			return object{}, io.EOF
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
		if unit, stated := inner["unit"].(string); stated {
			put(key+" "+unit, inner["value"])
			continue
		}
		for innerKey, innerValue := range inner {
			put(key+" "+innerKey, innerValue)
		}
	}
	return values
}
