package entries_test

import (
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics/internal/entries"
)

func named(id, name string, version entries.Version) entries.Entries {
	return entries.Entries{Names: map[string]entries.Name{id: {Version: version, Name: name}}}
}

func erased(id string, version entries.Version) entries.Entries {
	return entries.Entries{Erasures: map[string]entries.Erasure{id: {Version: version}}}
}

func TestCopiesMergeToTheSameInAnyOrder(t *testing.T) {
	restored := named("D3", "Driver Three, restored", 30)
	restored.Erasures = map[string]entries.Erasure{"D3": {Version: 30, Restored: true}}
	copies := []entries.Entries{
		named("D1", "Driver Uno", 10), named("D1", "Driver One", 20),
		named("D2", "Driver Two", 10), erased("D2", 20), named("D2", "Driver Two, from an old roster", 30),
		named("D3", "Driver Three", 10), erased("D3", 20), restored,
		{Settings: entries.Settings{Version: 1, Document: "old"}},
		{Settings: entries.Settings{Version: 2, Document: "new"}},
	}
	want := entries.Entries{
		Settings: entries.Settings{Version: 2, Document: "new"},
		Names:    map[string]entries.Name{"D1": {Version: 20, Name: "Driver One"}, "D3": restored.Names["D3"]},
		Erasures: map[string]entries.Erasure{"D2": {Version: 20}, "D3": {Version: 30, Restored: true}},
	}
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		var got entries.Entries
		for _, i := range random.Perm(len(copies)) {
			got = got.Merge(copies[i])
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	}
	if diff := cmp.Diff(want, entries.OfBackup(want.ForBackup())); diff != "" {
		t.Errorf("a backup changes them:\n%s", diff)
	}
	if logged := entries.OfEvents(want.Events()); len(logged.Names) > 0 || !cmp.Equal(logged.Erasures, want.Erasures) {
		t.Errorf("the events hold %+v", logged)
	}
}
