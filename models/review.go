package models

import "time"

// MaxReviewItems is how many drafts one review can hold.
const MaxReviewItems = 5000

// ReviewState says whether a review is still under way.
type ReviewState string

// The states of a review.
const (
	ReviewOpen       ReviewState = "open"
	ReviewRegistered ReviewState = "registered"
	ReviewWithdrawn  ReviewState = "withdrawn"
)

// Quorum is the rule by which an item passes a review.
type Quorum string

// The rules.
const (
	Unanimous Quorum = "unanimous"
	Majority  Quorum = "majority"
	AnyOne    Quorum = "any"
)

// Quorums lists the rules, the default first.
var Quorums = []Quorum{Unanimous, Majority, AnyOne}

// Needed returns how many of the reviewers must approve.
func (q Quorum) Needed(reviewers int) int {
	switch q {
	case AnyOne:
		return 1
	case Majority:
		return reviewers/2 + 1
	default:
		return max(reviewers, 1)
	}
}

// Review is a vote on whether some drafts move up one level.
type Review struct {
	ID ReviewID
	// Ref is random and names the review in addresses, where a running number
	// would tell how many others there are.
	Ref       string
	Submitter UserID
	// Team is where the review is held; zero if the submitter had none.
	Team        TeamID
	Quorum      Quorum
	Note        string
	State       ReviewState
	SubmittedAt time.Time
	EndedAt     time.Time
	EndedBy     UserID
	Reviewers   []UserID
}

// Verdict is a reviewer's answer on one item.
type Verdict string

// The verdicts.
const (
	Approve Verdict = "approve"
	Reject  Verdict = "reject"
)

// Verdicts lists both verdicts.
var Verdicts = []Verdict{Approve, Reject}

// Vote is one reviewer's latest answer on one item.
type Vote struct {
	Reviewer UserID
	Verdict  Verdict
	Comment  string
	// Revision is the one that the reviewer saw.
	Revision int
	At       time.Time
}

// Baseline is a named state of a project's items.
type Baseline struct {
	// Number orders a project's baselines.
	Number   int
	Name     string
	OpenedAt time.Time
	OpenedBy UserID
	// ClosedAt is zero while the baseline is open.
	ClosedAt time.Time
	ClosedBy UserID
}

// Closed reports whether the baseline has been closed.
func (b Baseline) Closed() bool { return !b.ClosedAt.IsZero() }

// Label implements Named.
func (b Baseline) Label() string { return b.Name }
