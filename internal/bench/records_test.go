package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"ambit/internal/testkit"
	"ambit/models"
)

func TestTheRecordsAreSeededAndHaveTheStatedWords(t *testing.T) {
	t.Parallel()
	const count = 6000
	records := slices.Collect(newGenerator(3).records(count))
	testkit.Equal(t, "a second run", slices.Collect(newGenerator(3).records(count)), records)
	items := slices.CompactFunc(records, func(a, b models.Record) bool { return a.Key == b.Key })
	testkit.Equal(t, "the items", len(items), count)
	for word, percent := range map[string]int{commonWord: 90, middlingWord: 3, rareWord: 0} {
		uses := len(slices.DeleteFunc(slices.Clone(items), func(r models.Record) bool { return !strings.Contains(r.Title+" "+r.Text, word) }))
		if share := 100 * float64(uses) / count; share < float64(percent)-1 || share > float64(percent)+1 {
			t.Errorf("%q is in %.1f%% of the items, want %d%%", word, share, percent)
		}
	}
}

func TestFiguresAreByNearestRankAndMissesAreMarked(t *testing.T) {
	t.Parallel()
	var taken timings
	for n := 200; n > 0; n-- {
		taken = append(taken, time.Duration(n)*time.Second)
	}
	var r report
	testkit.Equal(t, "the figures", []string{r.atMost(taken.median(), 100_000), r.atMost(taken.percentile(99), 100_000), r.atLeast(4.25, 5)},
		[]string{"100,000", "**198,000**", "**4.2**"})
	testkit.Equal(t, "the targets met and missed", []int{r.met, r.missed}, []int{1, 2})
}
