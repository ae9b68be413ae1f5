package store

import "ambit/internal/store/listing"

// SetCosts sends listings other ways than usual, so that a small site takes them all.
func (s *Store) SetCosts(seek, lookUp, sample int) {
	s.costs = listing.Costs{Seek: seek, LookUp: lookUp, Trial: 1, Sample: sample}
}
