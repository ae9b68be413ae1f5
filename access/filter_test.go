package access_test

import (
	"slices"
	"testing"

	"ambit/access"
	"ambit/internal/testkit/random"
	"ambit/models"
)

func TestAFilterForSomeStatesPassesTheSameInThem(t *testing.T) {
	t.Parallel()
	merged := 0
	eachRandomScope(30, func(seed uint64, r random.Source, scope *access.Scope, _ bool, naive oracle) {
		whole, space := scope.Filter(access.Readable), random.SpaceOf(naive.Setup, naive.project.ID)
		states := slices.DeleteFunc(slices.Clone(models.States), func(models.State) bool { return r.OneIn(2) })
		only := whole.Only(states)
		if len(only.Clauses) > 0 && len(only.Clauses) < len(whole.Clauses) {
			merged++
		}
		for range 5 * (len(space.Owners) + 2) {
			facts := r.Facts(space)
			if want := scope.Level(facts) >= models.RO && slices.Contains(states, facts.State); passes(only, facts) != want {
				t.Fatalf("seed %d, %s, %+v in %v: it should pass: %v", seed, naive.user.Username, facts, states, want)
			}
		}
	})
	if merged < 20 {
		t.Errorf("only %d filters lost a clause", merged)
	}
}

func TestFoldingLeavesOutOnlyWhatLiesBelow(t *testing.T) {
	t.Parallel()
	folded := 0
	eachRandomScope(20, func(seed uint64, _ random.Source, scope *access.Scope, _ bool, naive oracle) {
		unfolded := func(f access.ShownFolder) bool { return f.Depth == 0 || f.ID%2 == 0 }
		all, open := scope.Folders(access.ItemsTree), map[models.FolderID]bool{0: true}
		want := slices.DeleteFunc(slices.Clone(all), func(f access.ShownFolder) bool {
			open[f.ID] = open[f.Parent] && unfolded(f)
			return !open[f.Parent]
		})
		folded += len(all) - len(want)
		if got := scope.FoldersWithin(access.ItemsTree, unfolded); !slices.Equal(got, want) || scope.CountFolders(access.ItemsTree) != len(all) {
			t.Fatalf("seed %d, %s: %d folders and %v, want %d and %v", seed, naive.user.Username, scope.CountFolders(access.ItemsTree), got, len(all), want)
		}
	})
	if folded < 100 {
		t.Errorf("only %d folders were folded away", folded)
	}
}
