package table_test

import (
	"slices"
	"strings"
	"testing"

	"ambit/internal/exchange/table"
)

func TestMissingAndRepeatedIDsGetStableKeys(t *testing.T) {
	const rows = "A,first\n,blank\nA,second\n,blank\nA,second\n"
	_, records := read(t, "id,text\n"+rows, table.Options{})
	made := keys(records)
	// People's items go by these keys, so the way they are made must never change.
	equal(t, []string{"A", "ROW-UF3BQGV6LC", "A-VFG5JU6CY3"}, made[:3])
	equal(t, len(made), len(slices.Compact(slices.Sorted(slices.Values(made)))))
	mentions(t, records[0].Warnings)
	mentions(t, records[1].Warnings, "no id", made[1])
	mentions(t, records[2].Warnings, `"A" too`, made[2])

	_, records = read(t, "id,text\n,inserted\n"+rows, table.Options{})
	equal(t, made, keys(records)[1:])
}

func TestMadeKeyYieldsToARealOne(t *testing.T) {
	_, records := read(t, "id,text\n,blank\n", table.Options{})
	made := records[0].Key
	_, records = read(t, "id,text\n,blank\n"+made+",real\n", table.Options{})
	if records[0].Key == made || records[1].Key != made {
		t.Errorf("got the keys %q", keys(records))
	}
}

func TestNoIDColumnIsOneWarning(t *testing.T) {
	got, records := read(t, "text\n"+strings.Repeat("the same\n", 3), table.Options{})
	equal(t, 1, len(got.Warnings))
	mentions(t, got.Warnings, "--map id=COLUMN")
	for _, record := range records {
		mentions(t, record.Warnings)
	}
	equal(t, 3, len(slices.Compact(slices.Sorted(slices.Values(keys(records))))))
}

func TestPlaceholdersAreNoIDs(t *testing.T) {
	_, records := read(t, "ID,Text\n-,a\nTBD,b\n", table.Options{})
	for _, record := range records {
		mentions(t, record.Warnings, "no id", "ROW-")
	}
}
