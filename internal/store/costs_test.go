package store

// SetCosts sends listings other ways than usual, so that a small site takes them all.
func (s *Store) SetCosts(seek, lookUp, sample int) {
	s.costs = costs{seek: seek, lookUp: lookUp, trial: 1, sample: sample}
}
