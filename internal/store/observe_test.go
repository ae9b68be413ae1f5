package store

// OnStatement lets the tests outside the package count statements.
func (s *Store) OnStatement(observe func()) error { return s.db.OnStatement(observe) }
