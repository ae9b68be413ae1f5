package itemview

import (
	"iter"
	"strings"
	"sync/atomic"
	"time"

	"ambit/models"
	"ambit/views"
)

// NoColumn is the choice that gives a field no column.
const NoColumn = "-"

// MapField is the name of the form field that chooses a field's column.
func MapField(field models.Field) string { return "map-" + string(field) }

// ImportColumn is a column of a table, as it was understood.
type ImportColumn struct {
	Ref, Letter, Header string
	// Field is empty for an attribute.
	Field   models.Field
	Ignored bool
	Samples []string
}

// ImportRun is an import or its preview. Until Finished is closed, a page may
// read only its progress.
type ImportRun struct {
	Upload, Name string
	// Options are those of reading the file; their Err is the run's failure.
	Options   views.Form
	DryRun    bool
	ReqIF     bool
	Columns   []ImportColumn
	Sheets    []string
	Encodings []string
	Report    models.ImportReport
	Finished  chan struct{}

	done, total atomic.Int64
}

// Advance notes how many of the records are done.
func (run *ImportRun) Advance(done, total int) {
	run.total.Store(int64(total))
	run.done.Store(int64(done))
}

// progress yields the records done and their total each second, until the run ends.
func (run *ImportRun) progress() iter.Seq2[int, int] {
	return func(yield func(done, total int) bool) {
		for yield(int(run.done.Load()), int(run.total.Load())) {
			select {
			case <-run.Finished:
				return
			case <-time.After(time.Second):
			}
		}
	}
}

// columnOptions offers a table's columns for a field, the guessed one first.
func (run *ImportRun) columnOptions(field models.Field) []views.Option {
	options := []views.Option{{Label: "Automatic: none"}, {Value: NoColumn, Label: "No column"}}
	chosen := run.Options.Get(MapField(field))
	if chosen != "" {
		options[0].Label = "Automatic"
	}
	for _, column := range run.Columns {
		name := column.Letter + ": " + models.Shorten(column.Header, 40)
		if column.Field == field && chosen == "" {
			options[0].Label = "Automatic: " + name
		}
		options = append(options, views.Option{Value: column.Ref, Label: name})
	}
	return options
}

// Outcome sums up an import that was saved, and names the first rows that were left out.
func (run *ImportRun) Outcome() string {
	var keys []string
	for _, note := range run.Report.Samples {
		if note.Outcome == models.OutcomeRefused {
			keys = append(keys, note.Key)
		}
	}
	return run.Report.Summary() + "." + views.Pick(len(keys) == 0, "", " Left out: "+models.Shorten(strings.Join(keys, ", "), 300))
}
