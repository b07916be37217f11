package phrase

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Sentence is a text whose quantities are still typed: kept as values with units, and not yet turned into words. So it
// can be written in metric or in US units. It may be a clause or several sentences. The zero value is the empty text.
type Sentence []Part

// Part is a piece of a sentence: either a text, which is never converted, or a quantity.
type Part struct {
	Text     string    `json:"text,omitempty"`
	Quantity *Quantity `json:"quantity,omitempty"`
}

// Text gives a sentence that reads the same in metric and in US units, such as a name that a user wrote.
func Text(text string) Sentence { return Sentence(nil).withText(text) }

// Format is [fmt.Sprintf], except that each [Quantity] and [Sentence] among the arguments stays typed.
// Give those the verb %s. Every other argument becomes plain text, so pass a user's words as an argument, and never
// as the format. A verb may have flags, a width and a precision, but no * and no argument index.
func Format(format string, args ...any) Sentence {
	if false {
		_ = fmt.Sprintf(format, args...) // makes go vet check the callers' formats
	}
	var sentence Sentence
	for format != "" {
		var text, verb string
		text, verb, format = cutAtVerb(format)
		sentence = sentence.withText(text)
		switch {
		case verb == "%%":
			sentence = sentence.withText("%")
		case verb != "" && len(args) > 0:
			sentence = sentence.withArgument(verb, args[0])
			args = args[1:]
		default:
			// A verb that lacks its argument stays visible.
			sentence = sentence.withText(verb)
		}
	}
	return sentence
}

// cutAtVerb splits a format around its first verb, such as "%.1f". The verb is empty if there is none.
func cutAtVerb(format string) (before, verb, after string) {
	start := strings.IndexByte(format, '%')
	if start < 0 {
		return format, "", ""
	}
	fromLetter := strings.TrimLeft(format[start+1:], "+-# .0123456789")
	end := min(len(format)-len(fromLetter)+1, len(format))
	return format[:start], format[start:end], format[end:]
}

func (s Sentence) withArgument(verb string, argument any) Sentence {
	switch argument := argument.(type) {
	case Sentence:
		return append(s, argument...)
	case Quantity:
		if math.IsNaN(argument.Value) || math.IsInf(argument.Value, 0) {
			// JSON has no such numbers, and the sentence may be stored.
			return s.withText(argument.String())
		}
		return append(s, Part{Quantity: &argument})
	}
	return s.withText(fmt.Sprintf(verb, argument))
}

func (s Sentence) withText(text string) Sentence {
	if text == "" {
		return s
	}
	return append(s, Part{Text: text})
}

// Add gives the sentence followed by more, which is formatted as by [Format]. It does not change s.
func (s Sentence) Add(format string, args ...any) Sentence {
	return slices.Concat(s, Format(format, args...))
}

// Join puts a separator between sentences.
func Join(sentences []Sentence, separator string) Sentence {
	var joined Sentence
	for i, sentence := range sentences {
		if i > 0 {
			joined = joined.withText(separator)
		}
		joined = append(joined, sentence...)
	}
	return joined
}

// String writes the sentence in metric units. That is the form in the terminal and in JSON.
func (s Sentence) String() string { return s.In(Metric) }

// In writes the sentence in a system of units.
func (s Sentence) In(system System) string {
	var written strings.Builder
	for _, part := range s {
		written.WriteString(part.Text)
		if part.Quantity != nil {
			written.WriteString(part.Quantity.In(system))
		}
	}
	return written.String()
}

func (s Sentence) hasQuantity() bool {
	return slices.ContainsFunc(s, func(part Part) bool { return part.Quantity != nil })
}

// Sentences maps a text's metric wording to its [Sentence]. A result's fields, such as its warnings, are plain metric
// strings. The result also has one of these maps, in which a page looks a string up to show it in other units.
// The zero value is ready for use.
type Sentences map[string]Sentence

// Keep adds a sentence, and returns its metric wording for the result's field.
// A sentence with no quantity reads the same in all units, so it is not added.
func (s *Sentences) Keep(sentence Sentence) string {
	metric := sentence.String()
	if !sentence.hasQuantity() {
		return metric
	}
	if *s == nil {
		*s = Sentences{}
	}
	(*s)[metric] = sentence
	return metric
}

// Of gives the typed form of a text. A text that was not kept, such as a file reader's note, comes back as it is.
func (s Sentences) Of(text string) Sentence {
	if sentence, kept := s[text]; kept {
		return sentence
	}
	return Text(text)
}
