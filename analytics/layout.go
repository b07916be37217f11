package analytics

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"text/template"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// layout is where the rows lie. On one server that is in the tables themselves. On a cluster each table is a Distributed one
// over a replicated table_shard, spread by the start of its key, since FINAL sees only one shard at a time.
type layout struct {
	database, cluster string
	// suffix ends the names of the tables that come from the log, while a rebuild fills them beside those in use.
	suffix string
}

var plainName = regexp.MustCompile(`^[A-Za-z0-9_-]*$`)

func newLayout(database, cluster string) (layout, error) {
	for _, name := range []string{database, cluster} {
		if !plainName.MatchString(name) {
			return layout{}, fmt.Errorf("%q cannot name a database or a cluster here; use letters, digits, _ and -", name)
		}
	}
	return layout{database: database, cluster: cluster}, nil
}

func (l layout) addSettings(settings clickhouse.Settings) {
	// Rows are batched here, and must be stored before the checkpoint is.
	settings["async_insert"] = 0
	if l.cluster != "" {
		given := maps.Clone(settings)
		defer maps.Copy(settings, given) // the DSN's own win
		maps.Copy(settings, clickhouse.Settings{
			"distributed_foreground_insert": 1, "insert_quorum": "auto", "prefer_global_in_and_join": 1,
			// Reads go where the writes went, while that replica lives.
			"load_balancing": "in_order", "prefer_localhost_replica": 0,
			// A block that is written again after its rows were deleted would be dropped in silence.
			"insert_deduplicate": 0, "deduplicate_insert": "disable",
		})
	}
}

func (l layout) everywhere() string {
	if l.cluster == "" {
		return ""
	}
	return " ON CLUSTER `" + l.cluster + "`"
}

// table names a table for a query or an insert.
func (l layout) table(name string) string {
	if slices.Contains(rebuiltTables, name) {
		return name + l.suffix
	}
	return name
}

// local names the table that holds the rows themselves.
func (l layout) local(table string) string {
	if l.cluster != "" {
		return fmt.Sprintf("`%s`.%s_shard", l.database, l.table(table))
	}
	return fmt.Sprintf("`%s`.%s", l.database, l.table(table))
}

// stored names a table for a statement that makes or alters it.
func (l layout) stored(table string) string { return l.local(table) + l.everywhere() }

// functions are those that the migrations use.
func (l layout) functions() template.FuncMap {
	return template.FuncMap{
		"stored": l.stored,
		"replacing": func(version string) string {
			if l.cluster == "" {
				return "ReplacingMergeTree(" + version + ")"
			}
			if version != "" {
				version = ", " + version
			}
			return "ReplicatedReplacingMergeTree('/clickhouse/tables/{shard}/{database}/{table}', '{replica}'" + version + ")"
		},
		"spread": func(table, key string) string {
			if l.cluster == "" {
				return ""
			}
			return fmt.Sprintf("CREATE TABLE IF NOT EXISTS `%[1]s`.%[2]s%[3]s AS `%[1]s`.%[2]s_shard ENGINE = Distributed('%[4]s', '%[1]s', '%[2]s_shard', cityHash64(%[5]s))",
				l.database, l.table(table), l.everywhere(), l.cluster, key)
		},
		"addColumn": func(table, column string) string {
			statement := "ALTER TABLE " + l.stored(table) + " ADD COLUMN IF NOT EXISTS " + column
			if l.cluster != "" {
				statement += fmt.Sprintf(";\nALTER TABLE `%s`.%s%s ADD COLUMN IF NOT EXISTS %s", l.database, l.table(table), l.everywhere(), column)
			}
			return statement
		},
	}
}
