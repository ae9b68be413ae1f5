package models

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
