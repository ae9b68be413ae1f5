package models

import "time"

// ItemDetail is all that the page of one instance shows.
type ItemDetail struct {
	Item
	Content Content
	// Revisions are newest first, and without their content.
	Revisions []Revision
	// Instances are those of the item that the viewer sees, this one included:
	// drafts, then versions from the newest.
	Instances []Item
	// History holds the log's entries about those instances, oldest first.
	History []ShownEntry
	// Outdated says that the draft is not based on the latest version.
	Outdated bool
	// OpenReview is the Ref of the review that holds the draft.
	OpenReview  string
	Baselines   []Baseline
	Ancestor    *Item
	Attachments []Attachment
	Links       []Link
	Comments    []Comment
}

// Attachment is a file that belongs to an instance.
type Attachment struct {
	Name    string
	Size    int64
	Digest  string
	AddedBy UserID
	AddedAt time.Time
}

// Comment is a remark on an instance.
type Comment struct {
	Author UserID
	At     time.Time
	Text   string
}

// LinkTypes are offered for a new link; any other name will do too.
var LinkTypes = []string{"satisfies", "verifies", "refines", "derives from", "mitigates", "relates to"}

// Link is a trace link as seen from one of its ends.
type Link struct {
	Type string
	// Incoming says that Other is the source.
	Incoming bool
	Other    Item
	// Suspect says that the target changed since the link was made or cleared.
	Suspect bool
}

// Section is an instance in its place in the outline.
type Section struct {
	Item
	Content Content
	// Depth is zero at the top. Number is like "2.1", and counts only what the viewer sees.
	Depth  int
	Number string
}

// OutlinePage is a stretch of the outline.
type OutlinePage struct {
	Sections []Section
	// Contents lists the sections of the top two levels that have children.
	Contents []OutlineEntry
	Total    int
}

// OutlineEntry is a line of a table of contents.
type OutlineEntry struct {
	Section
	// Offset is the section's position in the whole outline.
	Offset int
}

// Trace is an instance with the links that a trace matrix or a coverage view asks for.
type Trace struct {
	Item
	Links []Link
}

// TracePage is one page of traces.
type TracePage struct {
	Traces []Trace
	// Total counts the instances, Linked those with a link, and Suspect those with a suspect one.
	Total, Linked, Suspect int
	Next, Previous         string
	// Types are the link types in use between instances that the viewer sees.
	Types []string
}

// Outcome is what an import does with a record.
type Outcome string

// The outcomes.
const (
	OutcomeNew       Outcome = "new"
	OutcomeChanged   Outcome = "changed"
	OutcomeDrafted   Outcome = "new draft"
	OutcomeUnchanged Outcome = "unchanged"
	OutcomeRefused   Outcome = "not imported"
)

// Outcomes lists every outcome.
var Outcomes = []Outcome{OutcomeNew, OutcomeChanged, OutcomeDrafted, OutcomeUnchanged, OutcomeRefused}

// ImportNote is what an import says of one record.
type ImportNote struct {
	Place, Key, Label string
	Outcome           Outcome
	Message           string
}

// ImportReport is what an import did, or would do.
type ImportReport struct {
	Counts map[Outcome]int
	// Samples holds the first records of each outcome but OutcomeUnchanged.
	Samples []ImportNote
	// Problems holds the first refusals and warnings; ProblemCount counts them all.
	Problems     []ImportNote
	ProblemCount int
	// Notes are about the file as a whole, and the setup that it adds.
	Notes []string
}

// Summary counts the outcomes in one line.
func (r ImportReport) Summary() string {
	text := ""
	for _, outcome := range Outcomes {
		if n := r.Counts[outcome]; n > 0 || outcome != OutcomeDrafted && outcome != OutcomeRefused {
			text += ", " + Thousands(n) + " " + string(outcome)
		}
	}
	return text[2:]
}

// Overview is what a project's front page shows of the items that its viewer sees.
type Overview struct {
	// Mine are the viewer's latest drafts, of MyTotal; Recent are the instances changed last.
	Mine, Recent []Item
	MyTotal      int
	// Drafts includes those InReview.
	Drafts, InReview, Open, Current int
	// Baselines are oldest first.
	Baselines []Baseline
}
