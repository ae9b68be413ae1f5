package store

import (
	"cmp"
	"context"
	"slices"

	db "ambit/internal/store/database"
	"ambit/models"
)

// reviewVisible is the condition that the viewer sees review v.
func (t *tx) reviewVisible() db.SQL {
	return db.Q(`v.project_id = ? AND (v.submitter_id = ?
		OR EXISTS (SELECT 1 FROM reviewers w WHERE w.review_id = v.id AND w.user_id = ?)
		OR EXISTS (SELECT 1 FROM review_items ri JOIN instances i ON i.id = ri.instance_id WHERE ri.review_id = v.id AND ?))`,
		t.project, t.me(), t.me(), db.Unindexed(t.visible("i")))
}

// waitsForMe is the condition that open review v has an item on which the viewer
// is to vote and has not.
func (t *tx) waitsForMe() db.SQL {
	return db.Q(`v.project_id = ? AND v.state = ? AND v.id IN (SELECT review_id FROM reviewers WHERE user_id = ?)
		AND EXISTS (SELECT 1 FROM review_items ri JOIN instances i ON i.id = ri.instance_id WHERE ri.review_id = v.id AND ?
			AND NOT EXISTS (SELECT 1 FROM votes x WHERE x.review_id = v.id AND x.instance_id = i.id AND x.reviewer_id = ?))`,
		t.project, models.ReviewOpen, t.me(), db.Unindexed(t.visible("i")), t.me())
}

// reviews reads reviews with their reviewers; the clauses follow "FROM reviews v".
func (t *tx) reviews(clauses db.SQL) ([]models.Review, error) {
	reviews, err := db.All(t.Tx, db.Q(`SELECT v.id, v.ref, v.submitter_id, v.team_id, v.quorum, v.note, v.state, v.submitted_at, v.ended_at, v.ended_by FROM reviews v ?`, clauses),
		func(r *models.Review) []any {
			return []any{&r.ID, &r.Ref, &r.Submitter, &r.Team, &r.Quorum, &r.Note, &r.State, &r.SubmittedAt, &r.EndedAt, &r.EndedBy}
		})
	if err != nil || len(reviews) == 0 {
		return nil, err
	}
	position := map[models.ReviewID]int{}
	var ids []models.ReviewID
	for i, review := range reviews {
		position[review.ID], ids = i, append(ids, review.ID)
	}
	var id models.ReviewID
	var user models.UserID
	return reviews, t.Each(db.Q(`SELECT review_id, user_id FROM reviewers WHERE ? ORDER BY user_id`, db.In("review_id", ids)), []any{&id, &user}, func() error {
		reviews[position[id]].Reviewers = append(reviews[position[id]].Reviewers, user)
		return nil
	})
}

func (t *tx) findReview(ref string) (models.Review, error) {
	if !storable(ref) {
		return models.Review{}, models.ErrNotFound
	}
	reviews, err := t.reviews(db.Q(`WHERE v.ref = ? AND ?`, ref, t.reviewVisible()))
	if err != nil || len(reviews) == 0 {
		return models.Review{}, cmp.Or[error](err, models.ErrNotFound)
	}
	return reviews[0], nil
}

// inReview is the condition that instance i is in a review and that the viewer sees it.
func (t *tx) inReview(review models.ReviewID) db.SQL {
	return db.Q(`i.id IN (SELECT instance_id FROM review_items WHERE review_id = ?) AND ?`, review, db.Unindexed(t.visible("i")))
}

// reviewItems reads a review's items that the viewer sees; the tail follows the order.
func (t *tx) reviewItems(review models.ReviewID, tail db.SQL) ([]models.Item, error) {
	return t.items(db.Q(`WHERE ? `+inKeyOrder+` ?`, t.inReview(review), tail))
}

// ReviewList says which reviews to list.
type ReviewList string

// The lists of reviews.
const (
	WaitingForMe  ReviewList = "waiting"
	OpenReviews   ReviewList = "open"
	SubmittedByMe ReviewList = "mine"
	EndedReviews  ReviewList = "ended"
)

// ReviewLists names every list.
var ReviewLists = []ReviewList{WaitingForMe, OpenReviews, SubmittedByMe, EndedReviews}

// Reviews returns some of the reviews that the viewer sees, newest first.
func (p *Project) Reviews(ctx context.Context, list ReviewList, offset, limit int) ([]models.ReviewSummary, error) {
	return read(ctx, p, func(t *tx) ([]models.ReviewSummary, error) {
		where, known := map[ReviewList]db.SQL{
			WaitingForMe:  t.waitsForMe(),
			OpenReviews:   db.Q("v.state = ?", models.ReviewOpen),
			SubmittedByMe: db.Q("v.submitter_id = ?", t.me()),
			EndedReviews:  db.Q("v.state <> ?", models.ReviewOpen),
		}[list]
		if !known {
			return nil, models.ErrNotFound
		}
		reviews, err := t.reviews(db.Q(`WHERE ? ORDER BY v.id DESC LIMIT ? OFFSET ?`, db.And(where, t.reviewVisible()), limit, offset))
		summaries := make([]models.ReviewSummary, len(reviews))
		for i := 0; err == nil && i < len(reviews); i++ {
			summaries[i], err = t.summarize(reviews[i])
		}
		return summaries, err
	})
}

// WaitingCount counts the reviews that wait for the viewer's vote.
func (p *Project) WaitingCount(ctx context.Context) (int, error) {
	if !p.Scope.Has(models.Approval) {
		return 0, nil
	}
	// Every page asks, and most viewers review nothing, so they are spared a transaction.
	asked, err := p.store.db.Direct(ctx).Exists(db.Q(`SELECT 1 FROM reviews v JOIN reviewers w ON w.review_id = v.id
		WHERE v.project_id = ? AND v.state = ? AND w.user_id = ?`, p.Scope.Project.ID, models.ReviewOpen, p.Actor.User))
	if err != nil || !asked {
		return 0, err
	}
	return read(ctx, p, func(t *tx) (count int, err error) {
		err = t.Scan(db.Q(`SELECT COUNT(*) FROM reviews v WHERE ?`, t.waitsForMe()), &count)
		return count, err
	})
}

func (t *tx) summarize(review models.Review) (models.ReviewSummary, error) {
	summary := models.ReviewSummary{Review: review}
	asked := review.State == models.ReviewOpen && slices.Contains(review.Reviewers, t.me())
	var approvals, votes, mine int
	if err := t.Each(db.Q(`SELECT COUNT(CASE WHEN x.verdict = ? THEN 1 END), COUNT(x.verdict), COUNT(CASE WHEN x.reviewer_id = ? THEN 1 END)
		FROM review_items ri JOIN instances i ON i.id = ri.instance_id
		LEFT JOIN votes x ON x.review_id = ri.review_id AND x.instance_id = ri.instance_id
		WHERE ri.review_id = ? AND ? GROUP BY ri.instance_id`, models.Approve, t.me(), review.ID, db.Unindexed(t.visible("i"))),
		[]any{&approvals, &votes, &mine}, func() error {
			summary.Items++
			switch review.Tally(approvals, votes-approvals) {
			case models.Passes:
				summary.Passing++
			case models.Fails:
				summary.Failing++
			case models.Undecided:
			}
			if asked && mine == 0 {
				summary.Waiting++
			}
			return nil
		}); err != nil {
		return summary, err
	}
	first, err := t.reviewItems(review.ID, db.Q("LIMIT 1"))
	if err != nil || len(first) == 0 {
		return summary, err
	}
	summary.First = &first[0]
	return summary, t.noteCounting(t.inReview(review.ID))
}
