package analytics

import "strings"

// CreateOnOneNode runs the migrations of a cluster on one of its nodes, for an engine that cannot run ON CLUSTER.
func CreateOnOneNode(database, cluster string, exec func(statement string)) error {
	l := layout{database, cluster}
	files, err := migrationFiles.ReadDir("migrations")
	for _, file := range files {
		statements, err := l.statements(file.Name())
		if err != nil {
			return err
		}
		for _, statement := range statements {
			exec(strings.Replace(statement, l.everywhere(), "", 1))
		}
	}
	return err
}

// Migrations counts them.
func Migrations() int {
	files, _ := migrationFiles.ReadDir("migrations")
	return len(files)
}
