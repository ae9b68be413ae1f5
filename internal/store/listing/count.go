package listing

import (
	db "ambit/internal/store/database"
	"ambit/internal/store/tally"
	"ambit/models"
)

// Tallied reports whether the tallies can give a query's total.
func Tallied(query models.ItemQuery) bool {
	return query.Search == "" && !query.Deleted && !query.Suspect && query.Baseline == 0 && query.Attribute.Name == ""
}

// Tally counts the instances that meet the condition, as far as their facts tell.
// For a need other than reading it may count more, but never fewer.
func (c Condition) Tally(counts *tally.Counts) tally.Sum {
	query := c.Query
	selection := tally.Selection{States: StatesOf(query), Owner: query.Owner, Type: query.Type, InReview: query.InReview}
	if query.Folder != 0 {
		selection.Folders = append([]models.FolderID{}, c.scope.Subtree(query.Folder)...)
	}
	switch query.Access {
	case models.RW:
		return counts.Count(c.writable, selection)
	case models.RO:
		return counts.Count(c.readable, selection).Less(counts.Count(c.writable, selection))
	default:
		return counts.Count(c.Filter, selection)
	}
}

// Count returns how many readable instances meet the condition. Only a search stops
// counting, at models.MaxSearchTotal, and is then capped.
func (p *Plan) Count() (total int, capped bool, err error) {
	switch {
	case Tallied(p.Query):
		return p.Total, false, nil
	case p.Query.Search == "":
		err = p.tx.Scan(db.Q(`SELECT COUNT(*) FROM instances i WHERE ?`, p.SQL()), &total)
	default:
		total, err = p.search()
		total, capped = min(total, models.MaxSearchTotal), total > models.MaxSearchTotal
	}
	if total == 0 {
		p.direct, p.states = false, nil
	}
	return total, capped, err
}
