package models

import "time"

// LogKind sorts the entries of the Configuration Log.
type LogKind string

// The kinds of entry.
const (
	LogItem         LogKind = "item"
	LogReview       LogKind = "review"
	LogBaseline     LogKind = "baseline"
	LogBaselineRW   LogKind = "baseline-rw"
	LogImport       LogKind = "import"
	LogExport       LogKind = "export"
	LogTeam         LogKind = "team"
	LogMember       LogKind = "member"
	LogProfile      LogKind = "profile"
	LogSwitch       LogKind = "switch"
	LogRole         LogKind = "role"
	LogGrant        LogKind = "grant"
	LogGroup        LogKind = "group"
	LogFolder       LogKind = "folder"
	LogQuery        LogKind = "query"
	LogRule         LogKind = "rule"
	LogType         LogKind = "type"
	LogProject      LogKind = "project"
	LogSharedTeam   LogKind = "shared-team"
	LogOrganization LogKind = "organization"
)

// LogKinds lists every kind.
var LogKinds = []LogKind{
	LogItem, LogReview, LogBaseline, LogBaselineRW, LogImport, LogExport, LogTeam, LogMember, LogProfile, LogSwitch,
	LogRole, LogGrant, LogGroup, LogFolder, LogQuery, LogRule, LogType, LogProject, LogSharedTeam, LogOrganization,
}

// Channel is the way by which a change came.
type Channel string

// The channels.
const (
	ViaBrowser Channel = "browser"
	ViaCommand Channel = "command"
	ViaAPI     Channel = "API"
)

// Detail is one value before and after a change.
type Detail struct {
	Field  string `json:"field"`
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
}

// LogEntry is one entry of the Configuration Log.
type LogEntry struct {
	Seq int64
	At  time.Time
	// Project is zero for a change to the site.
	Project ProjectID
	Kind    LogKind
	// The names are those that the profiles had at the time.
	Actor, SignedIn         UserID
	ActorName, SignedInName string
	Via                     Channel
	// Summary never names an item or a folder: those are given by id, and named
	// for each reader who may see them.
	Summary  string
	Instance InstanceID
	Folder   FolderID
	Details  []Detail
	Hash     string
}

// ShownEntry is a log entry as one reader may see it. Instance, Folder and Hash
// are cleared, and so are the details of what is hidden.
type ShownEntry struct {
	LogEntry
	// Item is the instance that the entry is about, if the reader sees it.
	Item *Item
	// Hidden says that the entry is about an instance that the reader does not see.
	Hidden     bool
	FolderPath string
}

// LogFilter selects entries, newest first.
type LogFilter struct {
	// User matches the acting profile or the one that signed in.
	User UserID
	Kind LogKind
	// Search keeps the entries whose summary has each of its words.
	Search string
	// From is included and Until is not.
	From, Until time.Time
	// Before continues a listing below that sequence number, and After goes back
	// to the entries just above one.
	Before, After int64
	Limit         int
}

// ReviewField names the Detail whose value is the Ref of a review.
const ReviewField = "review"

// String writes a detail in one line, as in "team: Brakes → Pads".
func (d Detail) String() string {
	switch {
	case d.Before == "":
		return d.Field + ": " + d.After
	case d.After == "":
		return d.Field + ": " + d.Before + " → (none)"
	default:
		return d.Field + ": " + d.Before + " → " + d.After
	}
}
