package models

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
