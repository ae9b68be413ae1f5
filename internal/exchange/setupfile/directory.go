package setupfile

import "ambit/models"

// directory finds the entities of one kind and scope by name.
type directory[ID ~int64] struct {
	applier *applier
	// noun and scope word the error: "There is no team "X" in project bike."
	noun, scope string
	ids         map[string]ID
}

type namedRow[ID ~int64] interface {
	models.Row[ID]
	models.Named
}

func newDirectory[ID ~int64, R namedRow[ID]](a *applier, noun string, rows []R) directory[ID] {
	d := directory[ID]{applier: a, noun: noun, ids: make(map[string]ID, len(rows))}
	for _, row := range rows {
		d.ids[fold(row.Label())] = row.RowKey()
	}
	return d
}

// declare returns the entity that an entry of the file stands for. If there is
// none, add makes it.
func (d directory[ID]) declare(n name, add func() ID) ID {
	id, found := d.ids[n.identity()]
	if !found {
		id = add()
		d.ids[n.identity()] = id
	}
	d.applier.lines[int64(id)] = n.line
	return id
}

// find returns the entity that a name refers to, and zero for null.
func (d directory[ID]) find(n name) ID {
	if n.text == "" {
		return 0
	}
	id, found := d.ids[n.identity()]
	if !found {
		d.applier.failf(n.line, "There is no %s %s%s.", d.noun, n.describe(), d.scope)
	}
	d.applier.mention(int64(id), n.line)
	return id
}

// assign sets a reference if its field was given.
func (d directory[ID]) assign(field optional[name], target *ID) {
	if field.given {
		*target = d.find(field.value)
	}
}

// keepOnly forgets the entities that a list leaves out, and returns them.
func keepOnly[ID ~int64, E entry](d directory[ID], entries []E) map[ID]bool {
	listed := make(map[string]bool, len(entries))
	for _, e := range entries {
		listed[e.identity()] = true
	}
	dropped := map[ID]bool{}
	for key, id := range d.ids {
		if !listed[key] {
			dropped[id] = true
			delete(d.ids, key)
		}
	}
	return dropped
}
