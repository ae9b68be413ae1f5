package table_test

import (
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"ambit/internal/exchange/table"
	"ambit/models"
)

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

func open(content string, opts table.Options) (*table.Table, error) {
	return table.Read("items", strings.NewReader(content), int64(len(content)), opts)
}

func read(t tester, content string, opts table.Options) (*table.Table, []models.Record) {
	t.Helper()
	got, err := open(content, opts)
	if err != nil {
		t.Fatalf("Read: %v", err)
	}
	return got, collect(t, got)
}

func collect(t tester, from *table.Table) []models.Record {
	t.Helper()
	var records []models.Record
	for record, err := range from.Records {
		if err != nil {
			t.Fatalf("Records: %v", err)
		}
		records = append(records, record)
	}
	if len(records) != from.Count {
		t.Fatalf("Count is %d, but there are %d records", from.Count, len(records))
	}
	return records
}

func equal[T any](t tester, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(models.Record{}, "Place", "Warnings")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// refused asserts that a file is refused with a message that has all the parts.
func refused(t *testing.T, content string, opts table.Options, kind models.ErrorKind, parts ...string) {
	t.Helper()
	_, err := open(content, opts)
	if err == nil || models.KindOf(err) != kind {
		t.Fatalf("got the error %v, want one of kind %d", err, kind)
	}
	mentions(t, []string{err.Error()}, parts...)
}

// mentions asserts that the messages have all the parts or, given none, that there are no messages.
func mentions(t *testing.T, messages []string, parts ...string) {
	t.Helper()
	if len(parts) == 0 && len(messages) > 0 {
		t.Errorf("unexpected messages %q", messages)
	}
	for _, part := range parts {
		if !strings.Contains(strings.Join(messages, "\n"), part) {
			t.Errorf("%q does not mention %q", messages, part)
		}
	}
}

// mapping lists a table's fields as FIELD=HEADER, from the left.
func mapping(of *table.Table) string {
	var pairs []string
	for _, column := range of.Columns {
		if column.Field != "" {
			pairs = append(pairs, string(column.Field)+"="+column.Header)
		}
	}
	return strings.Join(pairs, " ")
}

func attributes(namesAndValues ...string) []models.Attribute {
	var list []models.Attribute
	for pair := range slices.Chunk(namesAndValues, 2) {
		list = append(list, models.Attribute{Name: pair[0], Value: pair[1]})
	}
	return list
}

func keys(records []models.Record) []string {
	var list []string
	for _, record := range records {
		list = append(list, record.Key)
	}
	return list
}

func values(records []models.Record, attribute string) []string {
	var list []string
	for _, record := range records {
		list = append(list, models.Attributes(record.Attributes).Get(attribute))
	}
	return list
}

func sequence[T any](list ...T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, each := range list {
			if !yield(each, nil) {
				return
			}
		}
	}
}

// typed defines Mass as a number and Due as a date, except for tests.
var typed = table.Options{Kinds: func(typeName, attribute string) models.AttributeKind {
	kind, defined := map[string]models.AttributeKind{"Mass": models.KindNumber, "Due": models.KindDate}[attribute]
	if !defined || typeName == models.TypeTest {
		return models.KindText
	}
	return kind
}}
