// Package random makes sites for property tests: valid setups over the whole
// access model, valid changes to them, and instances. All of it follows from a
// seed. It imports only models; testkit.RandomSite loads its output into a store.
package random

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"ambit/models"
)

// Source is a seeded stream of random things.
type Source struct{ *rand.Rand }

// New returns the source of a seed.
func New(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 0))} }

// OneIn is true once in n times.
func (r Source) OneIn(n int) bool { return r.IntN(n) == 0 }

// Pick returns one of some values, or the zero value if there are none.
func Pick[T any](r Source, values []T) (picked T) {
	if len(values) == 0 {
		return picked
	}
	return values[r.IntN(len(values))]
}

// Rows lists the rows of a table that match, or all for nil, in a fixed order.
// Ranging over the table itself would make each run differ.
func Rows[K comparable, R models.Row[K]](table models.Table[K, R], match func(R) bool) []R {
	var rows []R
	order := map[K]string{}
	for key, row := range table {
		if match == nil || match(row) {
			rows, order[key] = append(rows, row), fmt.Sprintf("%06d", any(key))
		}
	}
	slices.SortFunc(rows, func(a, b R) int { return cmp.Compare(order[a.RowKey()], order[b.RowKey()]) })
	return rows
}

// Row returns one row of a table that matches, or the zero row.
func Row[K comparable, R models.Row[K]](r Source, table models.Table[K, R], match func(R) bool) R {
	return Pick(r, Rows(table, match))
}

// Privileges returns a set that is mostly small, so that single privileges
// decide, and seldom has one that overrides the tree or the folders.
func (r Source) Privileges() (set models.Privileges) {
	const sweeping = models.CutAcrossTree | models.SecurityAdmin | models.FolderAdmin
	odds := Pick(r, []int{2, 3, 5})
	for one := range models.AllPrivileges.Each() {
		if r.OneIn(odds) && (!sweeping.Has(one) || r.OneIn(4)) {
			set |= one
		}
	}
	return set
}
