package store

import (
	"context"
	"sync"
)

// background is the work that outlasts the request that started it.
type background struct {
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup
}

// Go runs work that outlasts its request, such as an import. A server that shuts
// down waits for it through Drain; Close cancels its context and waits for it to end.
func (s *Store) Go(work func(context.Context)) {
	s.background.running.Go(func() { work(s.background.ctx) })
}

// Drain waits until the work that Go started has ended, or the context has.
func (s *Store) Drain(ctx context.Context) error {
	done := make(chan struct{})
	go func() {
		s.background.running.Wait()
		close(done)
	}()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
