package listing

import (
	"slices"
	"strings"

	db "ambit/internal/store/database"
	"ambit/internal/store/scoped"
	"ambit/models"
)

// A search has two ways to its rows. The full-text index is quick for a rare word,
// but reads every use of a common one. Testing the viewer's rows one by one soon
// finds enough of those. Matches are never ranked: a rank would depend on hidden rows.

// startsWord is the condition that a term starts one of the words under the alias w.
func startsWord(term string) db.SQL {
	return db.Either(db.Q("instr(' ' || w.words, ?) > 0", " "+term), db.Q("strpos(' ' || w.words, ?) > 0", " "+term))
}

// hasWords is the condition that an instance has every term in its key, title or text.
func hasWords(terms []string) db.SQL {
	if len(terms) == 0 {
		return db.False
	}
	tests := make([]db.SQL, len(terms))
	for i, term := range terms {
		tests[i] = startsWord(term)
	}
	return db.Q("(SELECT ? FROM instance_words w WHERE w.instance_id = i.id)", db.And(tests...))
}

// indexedWith selects the id of each of the project's instances that has all the terms.
func indexedWith(project models.ProjectID, terms []string) db.SQL {
	if len(terms) == 0 {
		return db.Q("SELECT 0 AS id WHERE ?", db.False)
	}
	first, last := scoped.IDRange(project)
	return db.Either(
		db.Q(`SELECT rowid AS id FROM instance_search WHERE instance_search MATCH ? AND rowid BETWEEN ? AND ?`, `"`+strings.Join(terms, `"* "`)+`"*`, first, last),
		db.Q(`SELECT instance_id AS id FROM instance_words WHERE array_to_tsvector(string_to_array(words, ' ')) @@ CAST(? AS tsquery) AND ?`,
			`'`+strings.Join(terms, `':* & '`)+`':*`, db.Unindexed(db.Q("instance_id BETWEEN ? AND ?", first, last))),
	)
}

// unscopedRarest tries the terms on a sample of the project's instances. It returns
// those that the fewest have, and the share that has them. Nothing of it is shown.
func (p *Plan) unscopedRarest(terms []string) (rarest []string, share float64, err error) {
	first, _ := scoped.IDRange(p.scope.Project.ID)
	last, err := scoped.LastID[int64](p.tx, p.scope.Project.ID, "instances")
	if err != nil {
		return nil, 0, err
	}
	ids := make([]int64, p.costs.Sample)
	for i := range ids {
		ids[i] = last - (last-first)*int64(i)/int64(len(ids))
	}
	hits, sums, into := make([]int, len(terms)), make([]db.SQL, len(terms)), make([]any, len(terms))
	for i, term := range terms {
		sums[i], into[i] = db.Q("COUNT(CASE WHEN ? THEN 1 END)", startsWord(term)), &hits[i]
	}
	var tried int
	err = p.tx.Scan(db.Q("SELECT ?, COUNT(*) FROM instance_words w WHERE ?", db.Join(", ", sums...), db.In("w.instance_id", ids)), append(into, &tried)...)
	fewest := slices.Min(hits)
	for i, term := range terms {
		if hits[i] == fewest {
			rarest = append(rarest, term)
		}
	}
	return rarest, float64(fewest) / float64(max(tried, 1)), err
}

// searchStop is the count at which a search knows that its total is capped.
const searchStop = models.MaxSearchTotal + 1

func (p *Plan) countUpTo(limit int, rows db.SQL) (n int, err error) {
	err = p.tx.Scan(db.Q("SELECT COUNT(*) FROM (? LIMIT ?) AS matches", rows, limit), &n)
	return n, err
}

// search counts the matches up to searchStop, and readies the plan for their page.
func (p *Plan) search() (total int, err error) {
	if len(p.terms) == 0 || narrow(p.Query) {
		return p.countUpTo(searchStop, db.Q("SELECT 1 FROM instances i WHERE ?", p.SQL()))
	}
	if p.direct = false; len(p.states) == 0 {
		return 0, nil
	}
	rarest, share, err := p.unscopedRarest(p.terms)
	if err != nil {
		return 0, err
	}
	var all float64
	for _, n := range p.all {
		all += float64(n)
	}
	// Either way reads rows by their ids; the index also reads some 25 uses in the time of one row.
	selected, uses := float64(max(p.Total, 1)), share*all
	tested, lookedUp := min(selected, searchStop/max(share, 1e-9)), min(uses, searchStop*all/selected)+uses/25
	switch {
	case tested < lookedUp:
		total, err = p.countByTesting()
	case len(rarest) == len(p.terms):
		total, err = p.countByIndex(rarest, p.withoutWords())
	default:
		total, err = p.countByIndex(rarest, p.Condition)
	}
	matching := float64(total) / selected
	if total == searchStop {
		matching = max(matching, share)
	}
	for state, n := range p.InState {
		p.InState[state] = int(float64(n) * min(matching, 1))
	}
	p.byWords = &route{within: db.Q("i.id IN (?)", indexedWith(p.scope.Project.ID, rarest)), cost: max(int(uses), total) * p.costs.LookUp}
	return total, err
}

func (p *Plan) countByIndex(terms []string, condition Condition) (int, error) {
	// Each form makes its database go from the index to the rows, and stop at the limit.
	used, wanted := indexedWith(p.scope.Project.ID, terms), condition.in(p.states...)
	return p.countUpTo(searchStop, db.Either(
		db.Q("SELECT 1 FROM (?) AS used CROSS JOIN instances i ON i.id = used.id WHERE ?", used, wanted),
		db.Q("SELECT 1 FROM (?) AS used WHERE (SELECT ? FROM instances i WHERE i.id = used.id)", used, wanted)))
}

func (p *Plan) countByTesting() (total int, err error) {
	for _, state := range p.states {
		// In the order of their updates, instances lie close together in the table.
		rows := db.Q("SELECT 1 FROM instances i WHERE ? AND ? ORDER BY i.updated_at", p.inState(state), p.in(state))
		if r := p.cheapest(state, func(r *route) int { return r.cost }); 2*r.cost < p.all[state] {
			rows = db.Q("SELECT 1 FROM instances i WHERE ? AND ?", r.condition(), p.in(state))
		}
		n, err := p.countUpTo(searchStop-total, rows)
		if total += n; err != nil || total == searchStop {
			return total, err
		}
	}
	return total, nil
}
