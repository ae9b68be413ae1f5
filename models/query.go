package models

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Limits of a listing.
const (
	DefaultPageSize = 50
	MaxPageSize     = 500
	// MaxSearchTotal is where a search stops counting.
	MaxSearchTotal = 10_000
	MaxSearch      = 300
	// MaxChoices is the length past which a drop-down gives way to a typed name.
	MaxChoices = 200
)

// SortField is what a list is ordered by.
type SortField string

// The sort orders.
const (
	ByKey     SortField = "key"
	ByTitle   SortField = "title"
	ByUpdated SortField = "updated"
)

// SortFields lists the sort orders, the default first.
var SortFields = []SortField{ByKey, ByTitle, ByUpdated}

// ItemQuery selects and orders instances. Its zero value is the default list.
// Whatever it asks for, it gets only what is in the viewer's scope.
type ItemQuery struct {
	Search string
	// States is nil for LiveStates.
	States []State
	Owner  Owner
	Type   TypeID
	// Folder includes the folders below it.
	Folder FolderID
	// Access keeps only the instances at exactly that level.
	Access   Level
	InReview bool
	// Deleted lists the deleted drafts that the viewer could restore, and nothing else.
	Deleted bool
	// Suspect keeps the instances that have a suspect link.
	Suspect bool
	// Baseline keeps the versions that the baseline of that number holds, in any state.
	Baseline  int
	Attribute AttributeFilter

	Sort       SortField
	Descending bool
	Limit      int
	// After and Before are cursors from an ItemPage.
	After, Before string
	// WithAttributes asks for the attributes of the page's instances.
	WithAttributes bool
}

// Comparison is how an AttributeFilter compares.
type Comparison string

// The comparisons.
const (
	Is       Comparison = "is"
	IsNot    Comparison = "is-not"
	Contains Comparison = "contains"
	AtLeast  Comparison = "at-least"
	AtMost   Comparison = "at-most"
)

// Comparisons lists every comparison, the default first.
var Comparisons = []Comparison{Is, IsNot, Contains, AtLeast, AtMost}

// AttributeFilter keeps instances by one attribute. Without a Name it keeps all.
type AttributeFilter struct {
	Name  string
	Is    Comparison
	Value string
}

// Matches compares in any letter case, and numbers by their value. Dates in
// their stored form compare as text. Of several choices, one must match.
func (f AttributeFilter) Matches(attributes Attributes) bool {
	value := attributes.Get(f.Name)
	equal := func(one string) bool { return compareValues(one, f.Value) == 0 }
	switch f.Is {
	case Contains:
		return strings.Contains(Unaccent(value), Unaccent(f.Value))
	case AtLeast:
		return value != "" && compareValues(value, f.Value) >= 0
	case AtMost:
		return value != "" && compareValues(value, f.Value) <= 0
	default:
		return (equal(value) || slices.ContainsFunc(Lines(value).Split(), equal)) != (f.Is == IsNot)
	}
}

func compareValues(a, b string) int {
	if numberForm.MatchString(a) && numberForm.MatchString(b) {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Compare(x, y)
	}
	return strings.Compare(NaturalKey(a), NaturalKey(b))
}

// ItemPage is one page of a listing.
type ItemPage struct {
	Items []Item
	// Attributes is filled if the query asked for it.
	Attributes map[InstanceID]Attributes
	// Total counts every match, unless Capped says that a search found more.
	Total  int
	Capped bool
	// Next and Previous are cursors, empty at the ends.
	Next, Previous string
	// FolderCounts holds how many instances in the query's states the viewer sees
	// in each folder itself, whatever else the query asks.
	FolderCounts map[FolderID]int
	// Owners are the users and teams that own a draft which the viewer sees. It
	// is nil, and ManyOwners is set, if there are more than MaxChoices.
	Owners     []Owner
	ManyOwners bool
}

// Dimension is what a chart counts by.
type Dimension string

// The dimensions.
const (
	PerOwner     Dimension = "owner"
	PerState     Dimension = "state"
	PerType      Dimension = "type"
	PerAttribute Dimension = "attribute"
)

// Dimensions lists every dimension.
var Dimensions = []Dimension{PerState, PerOwner, PerType, PerAttribute}

// Bar is one count of a chart.
type Bar struct {
	Name  string
	Count int
}

// SavedQuery is a list's filters, order and columns under a name.
type SavedQuery struct {
	// Ref is random and names the query in addresses.
	Ref   string
	Name  string
	Owner UserID
	// Folder lies under Public Queries; it is zero for a personal query.
	Folder FolderID
	// Params is the query string of the list's address.
	Params string
}

// Label implements Named.
func (q SavedQuery) Label() string { return q.Name }
