// This file deals with the noise of a serial line in a live stream.

package triplog

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"
)

var errNotText = errors.New("it is not UTF-8 text; a serial port may need another --baud, " +
	"and a saved file is read by drawbar ingest")

// withoutFlowControl removes XON and XOFF, which a device may send between any two bytes of a line.
func withoutFlowControl(line []byte) []byte {
	const xon, xoff = 0x11, 0x13
	isFlowControl := func(b byte) bool { return b == xon || b == xoff }
	if !slices.ContainsFunc(line, isFlowControl) {
		return line
	}
	return slices.DeleteFunc(bytes.Clone(line), isFlowControl)
}

// isNoise reports whether a character is a control character other than the tab, or a byte that is not UTF-8.
func isNoise(r rune) bool {
	const deleteCharacter = 0x7f
	return r < ' ' && r != '\t' || r == deleteCharacter || r == utf8.RuneError
}

// endOfNoise returns the index after the last byte of noise in a line, or 0 if there is none.
func endOfNoise(line []byte) int {
	last := bytes.LastIndexFunc(line, isNoise)
	if last < 0 {
		return 0
	}
	_, size := utf8.DecodeRune(line[last:])
	return last + size
}

// noisyLine reads what is safe to read of a line with noise in it.
// Noise within a value may have replaced a digit, so it is never just taken out of a row.
func (l *Live) noisyLine(line []byte, noiseEnd int) (*Sample, error) {
	// JSON starts with { and NMEA with $, and both show whether they are whole. So either can be read after noise.
	if start := bytes.IndexAny(line[noiseEnd:], "${"); start >= 0 {
		if sample, err := l.textLine(line[noiseEnd+start:]); sample != nil {
			return sample, err
		}
	}
	if l.findHeadings(line, noiseEnd) {
		return nil, nil
	}
	text := bytes.TrimLeftFunc(line, isNoise)
	if len(text) == 0 || bytes.IndexByte(text, 0) >= 0 {
		return nil, errNotText
	}
	// What remains may be good: a name in another encoding, or noise in a column that is not read.
	sample, err := l.textLine(text)
	if errors.Is(err, errNoTime) {
		err = errNotText
	}
	return sample, err
}

// findHeadings looks for CSV headings in a line with noise, and reports whether it found any.
// Some bytes of noise are letters, so the headings may start a little after the last byte that is plainly noise.
func (l *Live) findHeadings(line []byte, noiseEnd int) bool {
	const maxLettersOfNoise = 16 // a judgement, not a measured value
	tail := line[noiseEnd:]
	isJSON := bytes.HasSuffix(line, []byte("}")) // the keys of JSON could pass for headings
	if l.mapping.Numbered() || isJSON || len(tail) > maxHeadingBytes {
		return false
	}
	var candidates [][]byte
	// A line with a NUL inside may be UTF-16. It is not tried whole, since the rows after it could not be read.
	if text := bytes.TrimLeftFunc(line, isNoise); len(text) <= maxHeadingBytes && bytes.IndexByte(text, 0) < 0 {
		candidates = append(candidates, text)
	}
	for start := 0; start <= maxLettersOfNoise && bytes.ContainsAny(tail[start:], ",;|\t"); start++ {
		candidates = append(candidates, tail[start:])
	}
	var best liveLayout
	for _, candidate := range candidates {
		layout, err := l.layoutOfHeadings(string(candidate))
		if err == nil && len(layout.columns) > len(best.columns) {
			best = layout
		}
	}
	if best.separator == 0 {
		return false
	}
	l.replaceHeadings(best)
	return true
}
