package cli

import "ambit/models"

type logVerifyCommand struct{}

func (logVerifyCommand) Run(e *env) error {
	site, err := e.store()
	if err != nil {
		return err
	}
	// Any profile may verify, but a mistyped one must not pass unnoticed.
	if _, err := e.viewer(); err != nil {
		return err
	}
	head, err := site.VerifyLog(e.ctx)
	if err != nil {
		return err
	}
	if head.Entries == 0 {
		e.warn("Nothing has been done in this database. Is --db right?")
		e.say("The Configuration Log is intact, and empty.")
	} else {
		e.say("The Configuration Log is intact up to its last entry, number %s, whose hash is %s.", models.Thousands(int(head.Entries)), head.Hash)
	}
	return nil
}
