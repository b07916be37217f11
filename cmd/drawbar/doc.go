// Command drawbar estimates coupler forces and attainable savings from recorded train trips.
//
// This package only turns flags into calls, and results into text. Each command has the file of its name, such as
// analyze.go. The code that commands share is grouped by the start of the file's name:
//
//   - main.go and main_*.go: the list of commands, the exit statuses, and what Ctrl-C does. Start here.
//   - flags_*.go: the groups of flags that several commands share.
//   - output_*.go: the console, the files that commands write, and the summaries that several commands print.
//   - stores_*.go: opening the event log and the tables, and running a worker on them.
//   - export_replace.go, and the like: a part of one command.
//
// There are two stores. The event log holds every stored fact, in SQLite or Kafka. The tables, in ClickHouse, hold the
// samples and the results. A worker turns the events into the tables' rows.
//
// The larger parts that only commands use are packages in internal/.
//
// To add a command, write a file like replay.go, and list its function in main_commands.go.
package main
