package store

import (
	"slices"
	"strings"

	db "ambit/internal/store/database"
	"ambit/internal/store/words"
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
func (t *tx) indexedWith(terms []string) db.SQL {
	if len(terms) == 0 {
		return db.Q("SELECT 0 AS id WHERE ?", db.False)
	}
	first, last := idRange(t.project)
	return db.Either(
		db.Q(`SELECT rowid AS id FROM instance_search WHERE instance_search MATCH ? AND rowid BETWEEN ? AND ?`, `"`+strings.Join(terms, `"* "`)+`"*`, first, last),
		db.Q(`SELECT instance_id AS id FROM instance_words WHERE array_to_tsvector(string_to_array(words, ' ')) @@ CAST(? AS tsquery) AND ?`,
			`'`+strings.Join(terms, `':* & '`)+`':*`, t.unindexed(db.Q("instance_id BETWEEN ? AND ?", first, last))),
	)
}

// unscopedRarest tries the terms on a sample of the project's instances. It returns
// those that the fewest have, and the share that has them. Nothing of it is shown.
func (p *plan) unscopedRarest(terms []string) (rarest []string, share float64, err error) {
	first, _ := idRange(p.project)
	last, err := lastID[int64](p.tx, "instances")
	if err != nil {
		return nil, 0, err
	}
	ids := make([]int64, p.sample)
	for i := range ids {
		ids[i] = last - (last-first)*int64(i)/int64(len(ids))
	}
	hits, sums, into := make([]int, len(terms)), make([]db.SQL, len(terms)), make([]any, len(terms))
	for i, term := range terms {
		sums[i], into[i] = db.Q("COUNT(CASE WHEN ? THEN 1 END)", startsWord(term)), &hits[i]
	}
	var tried int
	err = p.Scan(db.Q("SELECT ?, COUNT(*) FROM instance_words w WHERE ?", db.Join(", ", sums...), db.In("w.instance_id", ids)), append(into, &tried)...)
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

func (t *tx) countUpTo(limit int, rows db.SQL) (n int, err error) {
	err = t.Scan(db.Q("SELECT COUNT(*) FROM (? LIMIT ?) AS matches", rows, limit), &n)
	return n, err
}

// search counts the matches up to searchStop, and readies the plan for their page.
// It returns a condition that says what where does.
func (p *plan) search(where db.SQL) (_ db.SQL, total int, err error) {
	terms, rest := words.Terms(p.query.Search), p.query
	if rest.Search = ""; len(terms) == 0 || narrow(rest) {
		total, err = p.countUpTo(searchStop, db.Q("SELECT 1 FROM instances i WHERE ?", where))
		return where, total, err
	}
	others, err := p.matching(rest, readable)
	if p.direct = false; err != nil || len(p.states) == 0 {
		return db.False, 0, err
	}
	rarest, share, err := p.unscopedRarest(terms)
	if err != nil {
		return db.False, 0, err
	}
	var all float64
	for _, n := range p.all {
		all += float64(n)
	}
	// Either way reads rows by their ids; the index also reads some 25 uses in the time of one row.
	selected, uses := float64(max(p.total, 1)), share*all
	tested, lookedUp := min(selected, searchStop/max(share, 1e-9)), min(uses, searchStop*all/selected)+uses/25
	where = p.unindexed(db.And(others, hasWords(terms)))
	switch {
	case tested < lookedUp:
		total, err = p.countByTesting(where)
	case len(rarest) == len(terms):
		total, err = p.countByIndex(rarest, others)
	default:
		total, err = p.countByIndex(rarest, where)
	}
	matching := float64(total) / selected
	if total == searchStop {
		matching = max(matching, share)
	}
	for state, n := range p.selected {
		p.selected[state] = int(float64(n) * min(matching, 1))
	}
	p.byWords = &route{within: db.Q("i.id IN (?)", p.indexedWith(rarest)), cost: max(int(uses), total) * p.lookUp}
	return where, total, err
}

func (p *plan) countByIndex(terms []string, where db.SQL) (int, error) {
	// Each form makes its database go from the index to the rows, and stop at the limit.
	used, wanted := p.indexedWith(terms), p.unindexed(where)
	return p.countUpTo(searchStop, db.Either(
		db.Q("SELECT 1 FROM (?) AS used CROSS JOIN instances i ON i.id = used.id WHERE ?", used, wanted),
		db.Q("SELECT 1 FROM (?) AS used WHERE (SELECT ? FROM instances i WHERE i.id = used.id)", used, wanted)))
}

func (p *plan) countByTesting(where db.SQL) (total int, err error) {
	for _, state := range p.states {
		// In the order of their updates, instances lie close together in the table.
		rows := db.Q("SELECT 1 FROM instances i WHERE ? AND ? ORDER BY i.updated_at", p.inState(state), where)
		if r := p.cheapest(state, func(r *route) int { return r.cost }); 2*r.cost < p.all[state] {
			rows = db.Q("SELECT 1 FROM instances i WHERE ? AND ?", r.condition(), p.unindexed(db.And(db.Q("i.state = ?", state), where)))
		}
		n, err := p.countUpTo(searchStop-total, rows)
		if total += n; err != nil || total == searchStop {
			return total, err
		}
	}
	return total, nil
}
