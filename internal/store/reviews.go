package store

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	db "ambit/internal/store/database"
	"ambit/models"
)

// reviewVisible is the condition that the viewer sees review v.
func (t *tx) reviewVisible() db.SQL {
	return db.Q(`v.project_id = ? AND (v.submitter_id = ?
		OR EXISTS (SELECT 1 FROM reviewers w WHERE w.review_id = v.id AND w.user_id = ?)
		OR EXISTS (SELECT 1 FROM review_items ri JOIN instances i ON i.id = ri.instance_id WHERE ri.review_id = v.id AND ?))`,
		t.project, t.me(), t.me(), t.unindexed(t.visible("i")))
}

// waitsForMe is the condition that open review v has an item on which the viewer
// is to vote and has not.
func (t *tx) waitsForMe() db.SQL {
	return db.Q(`v.project_id = ? AND v.state = ? AND v.id IN (SELECT review_id FROM reviewers WHERE user_id = ?)
		AND EXISTS (SELECT 1 FROM review_items ri JOIN instances i ON i.id = ri.instance_id WHERE ri.review_id = v.id AND ?
			AND NOT EXISTS (SELECT 1 FROM votes x WHERE x.review_id = v.id AND x.instance_id = i.id AND x.reviewer_id = ?))`,
		t.project, models.ReviewOpen, t.me(), t.unindexed(t.visible("i")), t.me())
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
	if models.CheckLine("", "", ref, models.MaxName) != nil {
		return models.Review{}, models.ErrNotFound
	}
	reviews, err := t.reviews(db.Q(`WHERE v.ref = ? AND ?`, ref, t.reviewVisible()))
	if err != nil || len(reviews) == 0 {
		return models.Review{}, cmp.Or[error](err, models.ErrNotFound)
	}
	return reviews[0], nil
}

// reviewItems reads a review's items that the viewer sees; the tail follows the order.
func (t *tx) reviewItems(review models.ReviewID, tail db.SQL) ([]models.Item, error) {
	return t.items(db.Q(`WHERE i.id IN (SELECT instance_id FROM review_items WHERE review_id = ?) AND ? `+inKeyOrder+` ?`,
		review, t.unindexed(t.visible("i")), tail))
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
		WHERE ri.review_id = ? AND ? GROUP BY ri.instance_id`, models.Approve, t.me(), review.ID, t.unindexed(t.visible("i"))),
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
	if len(first) > 0 {
		summary.First = &first[0]
	}
	return summary, err
}

// Review returns a review with a stretch of its items. Its rows and counts cover
// only the items that the viewer sees.
func (p *Project) Review(ctx context.Context, ref string, offset, limit int) (models.ReviewDetail, error) {
	return read(ctx, p, func(t *tx) (d models.ReviewDetail, err error) {
		review, err := t.findReview(ref)
		if err != nil {
			return d, err
		}
		if d.ReviewSummary, err = t.summarize(review); err != nil {
			return d, err
		}
		items, err := t.reviewItems(review.ID, db.Q(""))
		if err != nil {
			return d, err
		}
		votes, err := t.votes(review.ID, idsOf(items))
		if err != nil {
			return d, err
		}
		d.Voted = map[models.UserID]int{}
		for _, item := range items {
			for _, vote := range votes[item.ID] {
				d.Voted[vote.Reviewer]++
			}
		}
		if d.NeedsBaseline, err = t.needsBaseline(items); err != nil {
			return d, err
		}
		d.NeedsBaseline = d.NeedsBaseline && review.State == models.ReviewOpen
		for _, item := range items[min(offset, len(items)):min(offset+limit, len(items))] {
			row, err := t.reviewRow(review, item)
			if err != nil {
				return d, err
			}
			row.Votes = votes[item.ID]
			d.Rows = append(d.Rows, row)
		}
		return d, nil
	})
}

// needsBaseline reports whether one of the drafts would go to the project while
// it has no open baseline.
func (t *tx) needsBaseline(drafts []models.Item) (bool, error) {
	if !slices.ContainsFunc(drafts, func(d models.Item) bool { return t.site.Next(t.project, d.Owner) == models.ProjectOwner }) {
		return false, nil
	}
	open, err := t.openBaseline()
	return open.Number == 0, err
}

func (t *tx) votes(review models.ReviewID, instances []models.InstanceID) (map[models.InstanceID][]models.Vote, error) {
	votes := map[models.InstanceID][]models.Vote{}
	var id models.InstanceID
	var v models.Vote
	return votes, t.Each(db.Q(`SELECT instance_id, reviewer_id, verdict, comment, revision, cast_at FROM votes WHERE review_id = ? AND ? ORDER BY reviewer_id`,
		review, db.In("instance_id", instances)), []any{&id, &v.Reviewer, &v.Verdict, &v.Comment, &v.Revision, &v.At}, func() error {
		votes[id] = append(votes[id], v)
		return nil
	})
}

func (t *tx) reviewRow(review models.Review, item models.Item) (row models.ReviewRow, err error) {
	row.Item = item
	if err := t.Scan(db.Q(`SELECT revision, moved_to FROM review_items WHERE review_id = ? AND instance_id = ?`, review.ID, item.ID), &row.Reviewed, &row.Destination); err != nil {
		return row, err
	}
	if review.State == models.ReviewOpen {
		row.Destination = t.site.OwnerName(t.site.Next(t.project, item.Owner))
	}
	reviewed, err := t.revision(item.ID, row.Reviewed)
	if err != nil {
		return row, err
	}
	row.Content = reviewed.Content
	return row, t.fillApproved(review, &row)
}

// fillApproved finds what to compare a reviewed item with: the latest earlier
// version that the viewer sees or, failing that, the revision of this draft that
// last passed a review.
func (t *tx) fillApproved(review models.Review, row *models.ReviewRow) error {
	versions, err := t.items(db.Q(`WHERE i.item_id = ? AND i.version > 0 AND (? = 0 OR i.version < ?) AND ? ORDER BY i.version DESC LIMIT 1`,
		row.Item.Item, row.Version, row.Version, t.unindexed(t.visible("i"))))
	if err != nil {
		return err
	}
	id, number := row.ID, 0
	if len(versions) > 0 {
		id, number, row.ApprovedName = versions[0].ID, versions[0].Revision, "version "+strconv.Itoa(versions[0].Version)
	} else {
		if err := t.Scan(db.Q(`SELECT COALESCE(MAX(revision), 0) FROM review_items WHERE instance_id = ? AND review_id < ? AND moved_to <> ''`, row.ID, review.ID), &number); err != nil || number == 0 {
			return err
		}
		row.ApprovedName = "revision " + strconv.Itoa(number) + ", which passed an earlier review"
	}
	approved, err := t.revision(id, number)
	row.Approved = &approved.Content
	return err
}
