package reqif

import (
	"fmt"

	"ambit/models"
)

// warnings says each kind of problem once, with its first place and a count.
// A nil one ignores them, for passes after the first.
type warnings struct {
	kinds []*warning
	index map[string]*warning
}

type warning struct {
	first string
	more  int
}

// add notes a problem. Those with the same format are of one kind.
func (w *warnings) add(place, format string, names ...string) {
	if w == nil {
		return
	}
	if known := w.index[format]; known != nil {
		known.more++
		return
	}
	args := make([]any, len(names))
	for i, name := range names {
		args[i] = cleanLine(name, models.MaxName)
	}
	if w.index == nil {
		w.index = map[string]*warning{}
	}
	w.index[format] = &warning{first: "On " + place + ", " + fmt.Sprintf(format, args...)}
	w.kinds = append(w.kinds, w.index[format])
}

func (w *warnings) list() []string {
	var list []string
	for _, kind := range w.kinds {
		text := kind.first
		if kind.more > 0 {
			text += " The same goes for " + models.Count(kind.more, "other place") + "."
		}
		list = append(list, text)
	}
	return list
}
