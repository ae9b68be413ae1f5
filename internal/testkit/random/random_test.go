package random_test

import (
	"testing"

	"ambit/internal/testkit"
	"ambit/internal/testkit/random"
)

func TestASeedGivesOneSite(t *testing.T) {
	t.Parallel()
	draw := func() []any {
		r := random.New(1)
		setup := r.Setup()
		return []any{setup, r.Instances(setup, 30), r.Change(setup), r.Change(setup)}
	}
	testkit.Equal(t, "the second site", draw(), draw())
}

func TestTheStoreTakesSitesAndChanges(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		r := random.New(seed)
		site, instances := testkit.RandomSite(t, r, 60)
		live := 0
		for _, instance := range instances {
			if !instance.Deleted && site.Setup().Projects[instance.Project].Key == random.MainProject {
				live++
			}
		}
		testkit.Equal(t, "instances that MANAGER sees", len(site.Sees("MANAGER", random.MainProject)), live)
		for range 40 {
			change := r.Change(site.Setup())
			site.ApplyRandom(change)
			testkit.Equal(t, "the setup after: "+change.Kind, site.Setup(), change.After)
		}
	}
}
