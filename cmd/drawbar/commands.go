package main

import "github.com/spf13/cobra"

// addCommands lists every command, under the heading that it has in the help.
func addCommands(root *cobra.Command, c *console) {
	group := func(title string, commands ...func(*console) *cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, build := range commands {
			command := build(c)
			command.GroupID = title
			completeChoices(command)
			root.AddCommand(command)
		}
	}
	group("To look round", demoCommand)
	group("Recorded trips, with no database", inspectCommand, replayCommand, analyzeCommand, incidentCommand, calibrateCommand, convertCommand)
	group("Simulation", simulateCommand, driveCommand, makeupCommand)
	group("Planning", planCommand, cardCommand, safeCommand, timetableCommand, restrictionsCommand, normsCommand, heaviestCommand,
		autodriveCommand, regulateCommand, humpCommand)
	group("Stored trips", ingestCommand, recordCommand, processCommand, serveCommand, tripsCommand, historyCommand, correctCommand, withdrawCommand)
	group("Upkeep of the stores", statusCommand, settingsCommand, rosterCommand, rebuildCommand, exportCommand, importCommand)
}

// completeChoices lets the shell offer the words of the flags that take only a few.
func completeChoices(command *cobra.Command) {
	for flag, words := range map[string][]string{
		"direction": {"rising", "falling"}, "date-order": {"dmy", "mdy", "ymd"}, "log-format": {"text", "json"}, "to": {"log", "route", "train"},
	} {
		if command.Flags().Lookup(flag) != nil {
			_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // it fails only for a flag that is missing
		}
	}
}
