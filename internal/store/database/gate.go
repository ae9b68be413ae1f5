package database

import (
	"context"
	"runtime"
	"time"
)

// gate lets few readers in at once, as more would finish no sooner. On SQLite each
// write empties the page cache of every connection, so a few that are kept busy
// read far fewer pages than many. A gate without places is always open.
type gate struct {
	places chan struct{}
	// After its patience a reader goes on beside the others, so that an export holds up no list.
	patience time.Duration
}

func newGate(placesPerCore int, patience time.Duration) gate {
	return gate{make(chan struct{}, placesPerCore*runtime.GOMAXPROCS(0)), patience}
}

func (g gate) enter(ctx context.Context) (leave func(), err error) {
	if g.places == nil {
		return func() {}, nil
	}
	select {
	case g.places <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	overdue := time.AfterFunc(g.patience, func() { <-g.places })
	return func() {
		if overdue.Stop() {
			<-g.places
		}
	}, nil
}
