// Package handling checks a trip against the rules of train handling.
//
// It measures and does not judge. [Assess] lists each rule's episodes: the occasions on which the rule applied. Each
// has a size, such as the length of a pause. A size is compared with a depot's [Thresholds] only when it is read, so a
// change of threshold needs no new analysis. docs/depot/scores.md gives the rules' sources.
//
// Start with rules.go, which lists the rules and their thresholds. Each rule has a file of its own, rule_NAME.go,
// with its name, its default threshold, its wording and its measurement. assess.go has what the measurements share.
//
// To add a rule, copy the file of the most similar one. Then, in rules.go, add the rule at the end of the list, and
// give it a field in Thresholds. A trip's result then has a new JSON key, so report.ModelVersion must rise too.
package handling
