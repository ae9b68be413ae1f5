package access

import "ambit/models"

// Reader is someone who can get at an instance.
type Reader struct {
	Scope *Scope
	// Level is the profile's own, which may be none.
	Level models.Level
	// Via is the scope of the linked profile that has the most, if that is more
	// than Level. Best is the higher of the two levels.
	Via  *Scope
	Best models.Level
}

// reader decides for the scope's user, and for each profile that it can switch to.
func (s *Scope) reader(facts models.Facts) Reader {
	level := s.Level(facts)
	reader := Reader{Scope: s, Level: level, Best: level}
	if s.User.Disabled {
		return reader
	}
	for _, partner := range s.Site.SwitchPartners(s.User.ID) {
		other, _ := s.Site.Scope(partner.ID, s.Project.ID)
		if level := other.Level(facts); level > reader.Best {
			reader.Via, reader.Best = other, level
		}
	}
	return reader
}

// Who lists, by username, everyone who can get at an instance, by their own
// access or by Switch User. It is for those whom MayAskWho allows.
func (s *Scope) Who(instance models.Instance) ([]Reader, error) {
	if err := s.MayAskWho(instance.Facts); err != nil {
		return nil, err
	}
	var readers []Reader
	for _, user := range s.Site.UsersByName() {
		scope, _ := s.Site.Scope(user.ID, s.Project.ID)
		reader := scope.reader(instance.Facts)
		if instance.Deleted {
			reader.Level = scope.LevelOn(instance)
		}
		if reader.Best == models.RW || reader.Best == models.RO && !instance.Deleted {
			readers = append(readers, reader)
		}
	}
	return readers, nil
}
