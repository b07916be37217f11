// Package cell reads numbers, kilometre posts, notches and dates as people and recorders write them.
//
// Start reading at [Column], which gathers the numbers of one column, and at [ParseTimestamp].
//
//   - number.go reads one number, whatever its decimal mark.
//   - railway.go reads kilometre posts, notches and coordinates.
//   - column.go gathers a column, and decides what "1,500" means in it.
//   - timestamp.go reads dates and times of day. timestamp_iso.go is its fast path, timestamp_tokens.go splits the
//     text, and timestamp_words.go knows the names of months, weekdays and zones.
//   - calendar.go turns a date as written, or a spreadsheet's number of days, into a date of the calendar.
package cell
