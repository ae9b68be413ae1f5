package models

import (
	"iter"
	"maps"
	"slices"
	"strings"
)

// Row is a flat value that knows its own key.
type Row[K comparable] interface {
	comparable
	RowKey() K
}

// Table holds the rows of one kind in a Setup.
type Table[K comparable, R Row[K]] map[K]R

// Put adds a row, or replaces the one with its key.
func (t Table[K, R]) Put(row R) { t[row.RowKey()] = row }

// Has reports whether a row has the key.
func (t Table[K, R]) Has(key K) bool {
	_, found := t[key]
	return found
}

// take removes a row, and reports whether it was there.
func (t Table[K, R]) take(key K) bool {
	found := t.Has(key)
	delete(t, key)
	return found
}

// Where lists the rows that match, in no particular order.
func (t Table[K, R]) Where(match func(R) bool) []R {
	var rows []R
	for _, row := range t {
		if match(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// Find returns a row that matches.
func (t Table[K, R]) Find(match func(R) bool) (row R, found bool) {
	for _, candidate := range t {
		if match(candidate) {
			return candidate, true
		}
	}
	return row, false
}

// DeleteWhere removes the rows that match.
func (t Table[K, R]) DeleteWhere(match func(R) bool) {
	maps.DeleteFunc(t, func(_ K, row R) bool { return match(row) })
}

// Update passes a copy of each row to change and keeps the result. The change
// must leave the row's key alone.
func (t Table[K, R]) Update(change func(*R)) {
	for key, row := range t {
		change(&row)
		t[key] = row
	}
}

// All lists every row, in no particular order.
func (t Table[K, R]) All() []R { return slices.Collect(maps.Values(t)) }

// RowChange is one row that differs between two versions of a table.
type RowChange[R comparable] struct {
	// Old is the zero row if Added, and New is if Removed.
	Old, New       R
	Added, Removed bool
}

// Row returns the new row, or the old one if it was removed.
func (c RowChange[R]) Row() R {
	if c.Removed {
		return c.Old
	}
	return c.New
}

// Changes yields the rows that differ, removals first.
func Changes[K comparable, R Row[K]](before, after Table[K, R]) iter.Seq[RowChange[R]] {
	return func(yield func(RowChange[R]) bool) {
		for key, old := range before {
			if !after.Has(key) && !yield(RowChange[R]{Old: old, Removed: true}) {
				return
			}
		}
		for key, row := range after {
			old, existed := before[key]
			if (!existed || old != row) && !yield(RowChange[R]{Old: old, New: row, Added: !existed}) {
				return
			}
		}
	}
}

// Named is a row that people know by a name.
type Named interface{ Label() string }

// ByName sorts rows naturally by their names, in place, and returns them.
func ByName[R Named](rows []R) []R {
	type keyed struct {
		key string
		row R
	}
	sorted := make([]keyed, len(rows))
	for i, row := range rows {
		sorted[i] = keyed{NaturalKey(row.Label()) + "\x00" + row.Label(), row}
	}
	slices.SortStableFunc(sorted, func(a, b keyed) int { return strings.Compare(a.key, b.key) })
	for i := range sorted {
		rows[i] = sorted[i].row
	}
	return rows
}

// Labels lists the names of rows, in their order.
func Labels[R Named](rows []R) []string {
	names := make([]string, len(rows))
	for i, row := range rows {
		names[i] = row.Label()
	}
	return names
}

// FindNamed returns the row with the name, in any letter case.
func FindNamed[R Named](rows []R, name string) (row R, found bool) {
	name = Fold(strings.TrimSpace(name))
	for _, candidate := range rows {
		if Fold(candidate.Label()) == name {
			return candidate, true
		}
	}
	return row, false
}
